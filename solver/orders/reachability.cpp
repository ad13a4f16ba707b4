#include "solver/orders/reachability.h"

#include <algorithm>

#include "support/tuning.h"

namespace isoproof::solver {

using namespace tuning::orders;

void Reachability::update(const PrecedenceGraph& graph, const Deadline& deadline) {
  ISOPROOF_ASSERT(!graph.has_cycle());
  clocks_.update(graph, deadline);
  const std::size_t count = graph.sorted().size();
  ranks_.clear();
  ranks_.reserve(count);
  for (const PointId point : ids<PointId>(count)) ranks_.push_back(graph.rank(point));
  // With nine points in ten on a chain, the band would add little.
  if (clocks_.points_covered() * 10 >= count * 9) return;

  Pacer pacer(deadline);
  const std::size_t words =
      std::min({kMaxBandWords, count / 64 + 1, std::max<std::size_t>(4, kMaxWords / count)});
  if (band_.words() == 0) band_ = ReachBand(count, words);
  std::vector<std::uint32_t> earlier_ranks;
  for (std::size_t rank = 0; rank < count; ++rank) {
    pacer.tick();
    band_.clear(rank);
    earlier_ranks.clear();
    for (const EdgeId id : graph.edges_into(graph.sorted()[rank]))
      earlier_ranks.push_back(ranks_[graph.edge(id).earlier]);
    // The nearest go first, since they often bring the others with them.
    std::ranges::sort(earlier_ranks, std::greater());
    for (const std::size_t earlier : earlier_ranks) band_.inherit(rank, earlier);
  }
}

}  // namespace isoproof::solver
