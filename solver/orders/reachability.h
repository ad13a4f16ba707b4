#pragma once

#include <vector>

#include "solver/orders/vector_clocks.h"
#include "support/reach_band.h"

namespace isoproof::solver {

// Tells whether a path leads from one point to another. VectorClocks know the paths along long
// chains, and a band of bits knows all paths between points of nearby rank. It may miss others, but
// never claims one that is not there.
class Reachability {
 public:
  // Until the first call it knows only that the origin comes first. The graph has no cycle, and all
  // the edges of the one before.
  void update(const PrecedenceGraph& graph, const Deadline& deadline);

  bool leads(PointId from, PointId to) const {
    if (from == kOrigin) return to != kOrigin;
    if (ranks_.empty() || ranks_[from] >= ranks_[to]) return false;
    return band_.is_in_band(ranks_[from], ranks_[to]) ? band_.has(ranks_[to], ranks_[from])
                                                      : clocks_.leads(from, to);
  }

 private:
  IdVector<PointId, std::uint32_t> ranks_;
  VectorClocks clocks_;
  ReachBand band_{0, 0};
};

}  // namespace isoproof::solver
