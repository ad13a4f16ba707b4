#include "solver/orders/vector_clocks.h"

#include <algorithm>

#include "support/tuning.h"

namespace isoproof::solver {

using namespace tuning::orders;

// Walks back from the deepest points first, each time to the deepest predecessor still free.
void VectorClocks::find_chains(const PrecedenceGraph& graph) {
  const std::size_t count = graph.sorted().size();
  IdVector<PointId, std::uint32_t> depths(count, 0);
  IdVector<PointId, bool> taken(count, false);
  const auto deepest_predecessor = [&](PointId point) {
    PointId best = kNone<PointId>;
    for (const EdgeId id : graph.edges_into(point)) {
      const PointId earlier = graph.edge(id).earlier;
      if (!graph.edge(id).reason.chained || taken[earlier] ||
          graph.rank(earlier) >= graph.rank(point))
        continue;
      if (best == kNone<PointId> || depths[earlier] > depths[best]) best = earlier;
    }
    return best;
  };
  for (const PointId point : graph.sorted()) {
    const PointId earlier = deepest_predecessor(point);
    if (earlier != kNone<PointId>) depths[point] = depths[earlier] + 1;
  }
  std::vector<PointId> ends(graph.sorted().begin(), graph.sorted().end());
  std::ranges::stable_sort(ends, std::greater(), [&](PointId point) { return depths[point]; });

  std::vector<PointId> pool;
  std::vector<Slice> chains;
  for (const PointId end : ends) {
    if (taken[end]) continue;
    Slice chain{static_cast<std::uint32_t>(pool.size()), 0};
    for (PointId point = end; point != kNone<PointId>; point = deepest_predecessor(point)) {
      taken[point] = true;
      pool.push_back(point);
      ++chain.count;
    }
    if (chain.count > 1) chains.push_back(chain);
  }
  std::ranges::stable_sort(chains, std::greater(), &Slice::count);
  width_ = std::min({chains.size(), kMaxChains, kMaxClockEntries / count});
  while (width_ > 0 && chains[width_ - 1].count * kShortestShare < count) --width_;
  links_.resize(count);
  for (std::uint32_t chain = 0; chain < width_; ++chain) {
    std::uint32_t step = chains[chain].count;
    covered_ += step;
    for (const PointId point : chains[chain].of(pool)) links_[point] = {chain, step--};
  }
}

void VectorClocks::update(const PrecedenceGraph& graph, const Deadline& deadline) {
  if (links_.empty()) find_chains(graph);
  if (width_ == 0) return;
  Pacer pacer(deadline);
  const std::size_t width = width_;
  pasts_.assign(links_.size() * width, 0);
  futures_.assign(links_.size() * width, 0xffffffffU);
  for (const PointId point : graph.sorted()) {
    pacer.tick();
    std::uint32_t* clock = &pasts_[index(point) * width];
    for (const EdgeId id : graph.edges_into(point)) {
      const std::uint32_t* earlier = past(graph.edge(id).earlier);
      for (std::size_t i = 0; i < width; ++i) clock[i] = std::max(clock[i], earlier[i]);
    }
    if (const Link link = links_[point]; link.step != 0) clock[link.chain] = link.step;
  }
  for (std::size_t rank = links_.size(); rank-- > 0;) {
    pacer.tick();
    const PointId point = graph.sorted()[rank];
    std::uint32_t* clock = &futures_[index(point) * width];
    if (const Link link = links_[point]; link.step != 0) clock[link.chain] = link.step;
    for (const EdgeId id : graph.edges_into(point)) {
      std::uint32_t* earlier = &futures_[index(graph.edge(id).earlier) * width];
      for (std::size_t i = 0; i < width; ++i) earlier[i] = std::min(earlier[i], clock[i]);
    }
  }
}

}  // namespace isoproof::solver
