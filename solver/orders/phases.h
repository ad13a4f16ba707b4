#pragma once

#include <unordered_set>

#include "solver/problem.h"

namespace isoproof::solver {

// The way round that the search tries first for some pairs of points, like a SAT solver's phase for
// a variable. It gives them up without cost where they do not work.
class Phases {
 public:
  enum class HintId : std::uint32_t {};

  explicit Phases(const Problem& problem)
      : problem_(problem), first_(problem.point_count(), kNone<HintId>) {}

  // Takes in the problem's new preferences.
  void add_stated() {
    while (stated_ < problem_.preferences().size()) add(problem_.preferences()[stated_++]);
  }
  void add(Precedence p) { first_[p.later] = hints_.add({p.earlier, first_[p.later]}); }

  void clear(PointId later) { first_[later] = kNone<HintId>; }

  // Returns false if the pair was marked before, in either order.
  [[nodiscard]] bool mark_tried(PointId a, PointId b) {
    return tried_.insert(std::uint64_t{index(std::min(a, b))} << 32 | index(std::max(a, b))).second;
  }

  // The points that should come before `later`, as a list that ends in kNone.
  HintId first(PointId later) const { return first_[later]; }
  HintId next(HintId hint) const { return hints_[hint].next; }
  PointId earlier(HintId hint) const { return hints_[hint].earlier; }

 private:
  struct Entry {
    PointId earlier;
    HintId next;
  };
  const Problem& problem_;
  std::size_t stated_ = 0;
  IdVector<PointId, HintId> first_;
  IdVector<HintId, Entry> hints_;
  std::unordered_set<std::uint64_t> tried_;
};

}  // namespace isoproof::solver
