#pragma once

#include <vector>

#include "solver/problem.h"

namespace isoproof::solver {

// Precedences that the search tries for, and gives up without cost where they do not work.
class Advice {
 public:
  enum class Tip : std::uint32_t {};

  explicit Advice(const Problem& problem) : first_(problem.point_count(), kNone<Tip>) {
    for (const Precedence p : problem.preferences()) add(p);
  }

  void add(Precedence p) { first_[p.later] = tips_.add({p.earlier, first_[p.later]}); }

  bool has(Precedence p) const {
    for (Tip tip = first(p.later); tip != kNone<Tip>; tip = next(tip)) {
      if (earlier(tip) == p.earlier) return true;
    }
    return false;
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
  IdVector<PointId, Tip> first_;
  IdVector<Tip, Entry> tips_;
};

}  // namespace isoproof::solver
