#include "solver/orders/reachability.h"

#include <algorithm>

namespace isoproof::solver {
namespace {

// A band of 8,192 ranks spans thousands of concurrent clients.
constexpr std::size_t kMaxBandWords = 128;
// 256 MB in all.
constexpr std::size_t kMaxWords = std::size_t{1} << 25;

}  // namespace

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
  band_words_ = words;
  band_.resize(count * words);
  std::vector<std::uint32_t> earlier_ranks;
  for (std::size_t rank = 0; rank < count; ++rank) {
    pacer.tick();
    std::uint64_t* row = &band_[rank * words];
    std::fill_n(row, words, 0);
    earlier_ranks.clear();
    for (const EdgeId id : graph.edges_into(graph.sorted()[rank]))
      earlier_ranks.push_back(ranks_[graph.edge(id).earlier]);
    // The nearest go first, since they often bring the others with them.
    std::ranges::sort(earlier_ranks, std::greater());
    for (const std::size_t earlier : earlier_ranks) {
      const std::size_t words_back = rank / 64 - earlier / 64;
      if (words_back >= words) break;
      const std::uint64_t bit = std::uint64_t{1} << earlier % 64;
      if ((row[words_back] & bit) != 0) continue;
      row[words_back] |= bit;
      const std::uint64_t* earlier_row = &band_[earlier * words];
      for (std::size_t i = words_back; i < words; ++i) row[i] |= earlier_row[i - words_back];
    }
  }
}

}  // namespace isoproof::solver
