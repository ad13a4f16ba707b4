#pragma once

#include <vector>

#include "solver/orders/vector_clocks.h"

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
    const std::size_t words_back = ranks_[to] / 64 - ranks_[from] / 64;
    if (words_back >= band_words_) return clocks_.leads(from, to);
    return (band_[ranks_[to] * band_words_ + words_back] >> ranks_[from] % 64 & 1) != 0;
  }

 private:
  IdVector<PointId, std::uint32_t> ranks_;
  VectorClocks clocks_;
  // For each rank, the ranks that reach it: its own word of 64 first, then the earlier words.
  std::size_t band_words_ = 0;
  std::vector<std::uint64_t> band_;
};

}  // namespace isoproof::solver
