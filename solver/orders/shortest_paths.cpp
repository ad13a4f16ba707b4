#include "solver/orders/shortest_paths.h"

#include <algorithm>
#include <deque>

namespace isoproof::solver {

std::span<const EdgeId> ShortestPaths::edges_out_of(PointId point) {
  if (!edges_out_of_) {
    edges_out_of_.emplace(visits_.size(), [&](const auto& emit) {
      for (const PointId later : graph_.sorted()) {
        for (const EdgeId id : graph_.edges_into(later)) emit(graph_.edge(id).earlier, id);
      }
    });
  }
  return (*edges_out_of_)[point];
}

std::vector<PointId> ShortestPaths::search(PointId anchor, Way way,
                                           std::span<const PointId> targets, EdgeId limit) {
  ++search_;
  const bool goes_back = way == Way::to_anchor;
  // Without cycles, no path leaves the ranks between its ends.
  const auto distance = [&](PointId point) -> std::int64_t {
    if (graph_.has_cycle()) return 1;
    return (std::int64_t{graph_.rank(point)} - graph_.rank(anchor)) * (goes_back ? -1 : 1);
  };
  std::int64_t furthest = 0;
  std::size_t wanted = 0;
  for (const PointId target : targets) {
    if (distance(target) <= 0) continue;
    furthest = std::max(furthest, distance(target));
    visits_[target].wanted = search_;
    ++wanted;
  }
  std::vector<PointId> found;
  std::deque<std::pair<PointId, std::uint32_t>> queue{{anchor, 0}};
  for (bool first = true; !queue.empty() && found.size() < wanted; first = false) {
    const auto [point, cost] = queue.front();
    queue.pop_front();
    if (!first && cost > visits_[point].cost) continue;
    if (!first && visits_[point].wanted == search_) found.push_back(point);
    if (!first && point == anchor) continue;
    pacer_.tick();
    for (const EdgeId id : goes_back ? graph_.edges_into(point) : edges_out_of(point)) {
      const Before& edge = graph_.edge(id);
      const PointId next = goes_back ? edge.earlier : edge.later;
      if (id >= limit || distance(next) > furthest) continue;
      const std::uint32_t total = cost + (edge.reason.chained ? 0 : 1);
      Visit& visit = visits_[next];
      if (visit.reached == search_ && visit.cost <= total) continue;
      visit = {search_, visit.wanted, total, id};
      queue.emplace(total == cost ? queue.begin() : queue.end(), next, total);
    }
  }
  return found;
}

}  // namespace isoproof::solver
