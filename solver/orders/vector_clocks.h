#pragma once

#include <vector>

#include "solver/orders/precedence_graph.h"

namespace isoproof::solver {

// Vector clocks over the graph's longest chains. They know every path that touches one of those
// (chain compression: Jagadish, 1990).
class VectorClocks {
 public:
  // The chains are those of the first graph.
  void update(const PrecedenceGraph& graph, const Deadline& deadline);

  std::size_t points_covered() const { return covered_; }

  // For two different points.
  bool leads(PointId from, PointId to) const {
    if (width_ == 0) return false;
    if (const Link link = links_[from]; link.step != 0) return past(to)[link.chain] >= link.step;
    bool found = false;
    for (std::size_t chain = 0; chain < width_; ++chain)
      found |= future(from)[chain] <= past(to)[chain];
    return found;
  }

 private:
  struct Link {
    std::uint32_t chain = 0;
    // From 1; 0 for a point on no chain.
    std::uint32_t step = 0;
  };

  void find_chains(const PrecedenceGraph& graph);
  const std::uint32_t* past(PointId point) const { return &pasts_[index(point) * width_]; }
  const std::uint32_t* future(PointId point) const { return &futures_[index(point) * width_]; }

  std::size_t width_ = 0;
  std::size_t covered_ = 0;
  IdVector<PointId, Link> links_;
  // For each point and chain: the last step that reaches the point, and the first that it reaches.
  std::vector<std::uint32_t> pasts_;
  std::vector<std::uint32_t> futures_;
};

}  // namespace isoproof::solver
