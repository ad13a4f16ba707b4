#include "solver/clauses/closure.h"

namespace isoproof::solver {

Closure::Closure(std::span<const PointId> points, std::size_t point_count, const Meanings& meanings)
    : meanings_(meanings),
      rows_(point_count, kNoRow),
      row_count_(points.size()),
      words_((row_count_ + 63) / 64),
      pairs_(row_count_ * row_count_),
      before_(row_count_ * words_),
      after_(row_count_ * words_) {
  for (Row row = 0; row < row_count_; ++row) {
    rows_[points[row]] = row;
    flip(row, row);
  }
}

void Closure::explain(Precedence p, std::vector<Literal>& clause) const {
  explain(rows_[p.earlier], rows_[p.later], clause);
}

// The stretches before and after the edge were in order earlier. One that has a literal is named by
// that, which makes for more general lessons than its own edges would.
void Closure::explain(Row earlier, Row later, std::vector<Literal>& clause) const {
  const auto add_stretch = [&](Row first, Row last) {
    if (first == last) return;
    const Literal own = pairs_[first * row_count_ + last].literal;
    own == kNone<Literal> ? explain(first, last, clause) : clause.push_back(~own);
  };
  const Literal edge = pairs_[earlier * row_count_ + later].by;
  add_stretch(earlier, rows_[meanings_[edge].earlier]);
  clause.push_back(~edge);
  add_stretch(rows_[meanings_[edge].later], later);
}

void Closure::truncate(std::size_t size) {
  for (; ordered_.size() > size; ordered_.pop_back())
    flip(ordered_.back().first, ordered_.back().second);
}

}  // namespace isoproof::solver
