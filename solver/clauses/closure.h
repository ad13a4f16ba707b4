// The theory of the search by clauses: order is transitive. It keeps the transitive closure of the
// true literals as rows of bits (Italiano, 1986), and can take them back.
#pragma once

#include <bit>

#include "solver/clauses/literals.h"

namespace isoproof::solver {

class Closure {
 public:
  Closure(std::span<const PointId> points, std::size_t point_count, const Meanings& meanings);

  bool has(PointId point) const { return rows_[point] != kNoRow; }
  // kNone until it is set.
  Literal& literal(Precedence p) { return pair(rows_[p.earlier], rows_[p.later]).literal; }
  bool holds(Precedence p) const {
    const Row later = rows_[p.later];
    return (after_[rows_[p.earlier] * words_ + later / 64] >> later % 64 & 1) != 0;
  }

  // Neither order of the literal's points may hold yet. It calls `implied` with the literal of each
  // pair that it puts in order, and stops once that returns false.
  template <typename Implied>
  bool add(Literal edge, const Implied& implied);

  // Adds the negations of true literals that lead from one point to the other.
  void explain(Precedence p, std::vector<Literal>& clause) const;

  std::size_t size() const { return ordered_.size(); }
  void truncate(std::size_t size);

 private:
  using Row = std::uint32_t;
  static constexpr Row kNoRow = 0xffffffffU;

  struct Pair {
    Literal literal = kNone<Literal>;
    // The edge that put it in order.
    Literal by = kNone<Literal>;
  };

  Pair& pair(Row earlier, Row later) { return pairs_[earlier * row_count_ + later]; }
  void explain(Row earlier, Row later, std::vector<Literal>& clause) const;
  void flip(Row earlier, Row later) {
    after_[earlier * words_ + later / 64] ^= std::uint64_t{1} << later % 64;
    before_[later * words_ + earlier / 64] ^= std::uint64_t{1} << earlier % 64;
  }

  const Meanings& meanings_;
  IdVector<PointId, Row> rows_;
  const std::size_t row_count_, words_;
  std::vector<Pair> pairs_;
  // Each point counts as before and after itself.
  std::vector<std::uint64_t> before_, after_;
  std::vector<std::pair<Row, Row>> ordered_;
};

template <typename Implied>
bool Closure::add(Literal edge, const Implied& implied) {
  const Row from = rows_[meanings_[edge].earlier];
  const Row to = rows_[meanings_[edge].later];
  const auto lowest = [](std::size_t word, std::uint64_t bits) {
    return static_cast<Row>(64 * word + std::countr_zero(bits));
  };
  for (std::size_t i = 0; i < words_; ++i) {
    for (auto xs = before_[from * words_ + i] & ~before_[to * words_ + i]; xs != 0; xs &= xs - 1) {
      const Row x = lowest(i, xs);
      for (std::size_t j = 0; j < words_; ++j) {
        for (auto ys = after_[to * words_ + j] & ~after_[x * words_ + j]; ys != 0; ys &= ys - 1) {
          const Row y = lowest(j, ys);
          flip(x, y);
          ordered_.emplace_back(x, y);
          Pair& found = pair(x, y);
          found.by = edge;
          if (found.literal != kNone<Literal> && !implied(found.literal)) return false;
        }
      }
    }
  }
  return true;
}

}  // namespace isoproof::solver
