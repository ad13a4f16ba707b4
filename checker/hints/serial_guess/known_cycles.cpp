#include "checker/hints/serial_guess/known_cycles.h"

#include <algorithm>

namespace isoproof::guessing {

std::optional<VersionPair> KnownCycles::learn(std::vector<VersionPair> pairs, std::int64_t extent) {
  std::erase_if(pairs, [&](VersionPair pair) { return forced_.contains(pair); });
  if (pairs.empty()) return std::nullopt;
  if (pairs.size() == 1) {
    forced_.insert(pairs[0].swapped());
    return pairs[0];
  }
  std::optional<VersionPair> best;
  std::int64_t least = 0;
  for (const VersionPair pair : pairs) {
    const std::int64_t cost = versions_.middle(pair.later) - versions_.middle(pair.earlier) +
                              (extent / 2 + 1) * count_closed_by(pair.swapped());
    if (best && cost >= least) continue;
    best = pair;
    least = cost;
  }
  for (const VersionPair pair : pairs) cycles_with_[pair].push_back(cycles_.size());
  cycles_.push_back(std::move(pairs));
  return best;
}

// A cycle that has come back counts each time.
std::int64_t KnownCycles::count_closed_by(VersionPair pair) const {
  const auto found = cycles_with_.find(pair);
  if (found == cycles_with_.end()) return 0;
  return std::ranges::count_if(found->second, [&](std::size_t cycle) {
    return std::ranges::all_of(cycles_[cycle], [&](VersionPair other) {
      return other == pair || versions_.is_shortly_before(other.earlier, other.later);
    });
  });
}

}  // namespace isoproof::guessing
