// Propagation at decision level zero: it draws what follows from the constraints without any guess,
// as the pruning of Cobra does (Tan et al., 2020). Every solution keeps every edge that it forces,
// and takes no source that it rules out.
#pragma once

#include <vector>

#include "solver/orders/precedence_graph.h"
#include "solver/orders/reachability.h"
#include "support/resumable.h"

namespace isoproof::solver {

// Each source that a one_of() lost in one round comes after its point, or before one of the hiders,
// which come before its point.
struct Narrowing {
  std::uint32_t one_of;
  Slice hiders;
  // The paths that show it use no later edge.
  EdgeId limit;
};

class Deductions {
 public:
  // Starts with none.
  explicit Deductions(const Problem& problem) : problem_(problem) {}

  // Goes on for at most `rounds`, or until a round adds little or closes a cycle.
  // Returns how many it took.
  Resumable<int> propagate(int rounds, Deadline deadline);

  std::span<const Forced> forced() const { return forced_; }
  std::span<const Narrowing> narrowings() const { return narrowings_; }
  std::span<const PointId> hiders(const Narrowing& narrowing) const {
    return narrowing.hiders.of(hiders_);
  }
  const Reachability& reach() const { return reach_; }
  // The sources of the problem's one_of() at this place that are still possible. Ascending.
  std::span<const PointId> sources(std::size_t one_of) const {
    if (one_of < narrowed_.size() && narrowed_[one_of].first != kNotNarrowed) {
      return narrowed_[one_of].of(pool_);
    }
    return problem_.sources(problem_.one_ofs()[one_of]);
  }

 private:
  static constexpr std::uint32_t kNotNarrowed = 0xffffffffU;

  class Round;

  const Problem& problem_;
  std::vector<Forced> forced_;
  std::vector<Narrowing> narrowings_;
  std::vector<PointId> hiders_;
  Reachability reach_;
  // The untouched() that have nothing more to give.
  std::vector<bool> settled_;
  std::vector<Slice> narrowed_;
  std::vector<PointId> pool_;
};

}  // namespace isoproof::solver
