#pragma once

#include <optional>

#include "solver/orders/precedence_graph.h"

namespace isoproof::solver {

// Paths between one point and several others, with the fewest edges outside chains.
class ShortestPaths {
 public:
  enum class Way : std::uint8_t { to_anchor, from_anchor };

  ShortestPaths(const PrecedenceGraph& graph, const Deadline& deadline)
      : graph_(graph), pacer_(deadline), visits_(graph.sorted().size()) {}

  // Searches the edges before `limit`, and returns the targets that it reaches, the nearest first.
  // The anchor is reached only by a cycle.
  std::vector<PointId> search(PointId anchor, Way way, std::span<const PointId> targets,
                              EdgeId limit);
  // For a point that the last search reached: the first edge of its path, seen from its side.
  EdgeId edge_at(PointId point) const { return visits_[point].edge; }

 private:
  struct Visit {
    // The last searches that reached it, and that looked for it.
    std::uint32_t reached = 0, wanted = 0;
    std::uint32_t cost = 0;
    EdgeId edge{};
  };

  std::span<const EdgeId> edges_out_of(PointId point);

  const PrecedenceGraph& graph_;
  Pacer pacer_;
  std::optional<Groups<PointId, EdgeId>> edges_out_of_;
  IdVector<PointId, Visit> visits_;
  std::uint32_t search_ = 0;
};

}  // namespace isoproof::solver
