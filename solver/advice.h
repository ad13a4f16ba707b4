#pragma once

#include <unordered_set>

#include "solver/problem.h"

namespace isoproof::solver {

// Precedences that the search tries for, and gives up without cost where they do not work.
class Advice {
 public:
  enum class Tip : std::uint32_t {};

  explicit Advice(const Problem& problem)
      : problem_(problem), first_(problem.point_count(), kNone<Tip>) {}

  // Takes in the problem's new preferences.
  void add_stated() {
    while (stated_ < problem_.preferences().size()) add(problem_.preferences()[stated_++]);
  }
  void add(Precedence p) { first_[p.later] = tips_.add({p.earlier, first_[p.later]}); }

  void clear(PointId later) { first_[later] = kNone<Tip>; }

  // False if the pair has been tried before, in either order. That keeps hunches from going on
  // for ever.
  bool is_untried(PointId a, PointId b) {
    return tried_.insert(std::uint64_t{index(std::min(a, b))} << 32 | index(std::max(a, b))).second;
  }

  // The points that should come before `later`, as a list that ends in kNone.
  Tip first(PointId later) const { return first_[later]; }
  Tip next(Tip tip) const { return tips_[tip].next; }
  PointId earlier(Tip tip) const { return tips_[tip].earlier; }

 private:
  struct Entry {
    PointId earlier;
    Tip next;
  };
  const Problem& problem_;
  std::size_t stated_ = 0;
  IdVector<PointId, Tip> first_;
  IdVector<Tip, Entry> tips_;
  std::unordered_set<std::uint64_t> tried_;
};

}  // namespace isoproof::solver
