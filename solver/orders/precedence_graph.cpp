#include "solver/orders/precedence_graph.h"

namespace isoproof::solver {

PrecedenceGraph::PrecedenceGraph(const Problem& problem, std::span<const Forced> forced,
                                 const Deadline& deadline)
    : stated_(problem.befores()),
      forced_(forced),
      edges_into_(problem.point_count(), [&](const auto& emit) {
        for (const EdgeId id : ids<EdgeId>(stated_.size() + forced_.size()))
          emit(edge(id).later, id);
      }) {
  sort(problem, deadline);
}

void PrecedenceGraph::sort(const Problem& problem, const Deadline& deadline) {
  constexpr std::uint32_t kUnvisited = 0xffffffffU;
  constexpr std::uint32_t kOnStack = 0xfffffffeU;
  Pacer pacer(deadline);
  ranks_.assign(problem.point_count(), kUnvisited);
  sorted_.reserve(problem.point_count());
  std::vector<std::pair<PointId, std::uint32_t>> stack;
  for (const PointId root : problem.points()) {
    if (ranks_[root] != kUnvisited) continue;
    ranks_[root] = kOnStack;
    stack.emplace_back(root, 0);
    while (!stack.empty()) {
      pacer.tick();
      auto& [point, next] = stack.back();
      if (next == edges_into(point).size()) {
        ranks_[point] = static_cast<std::uint32_t>(sorted_.size());
        sorted_.push_back(point);
        stack.pop_back();
        continue;
      }
      const PointId earlier = edge(edges_into(point)[next++]).earlier;
      if (ranks_[earlier] == kOnStack && !has_cycle()) on_cycle_ = earlier;
      if (ranks_[earlier] != kUnvisited) continue;
      ranks_[earlier] = kOnStack;
      stack.emplace_back(earlier, 0);
    }
  }
}

}  // namespace isoproof::solver
