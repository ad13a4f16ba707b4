#include "research/compare/lattice.h"

#include <algorithm>

namespace isoproof {

// An implication takes a full search, and most follow from others. So a quick search first refutes
// what it can, and the full ones start with the pairs that have the fewest levels between them.
Lattice::Lattice(std::span<const Level> levels, const Bounds& bounds, const SearchOptions& options)
    : levels_(levels.begin(), levels.end()) {
  Bounds quick = bounds;
  quick.transactions = std::min<std::size_t>(bounds.transactions, 2);
  for (const Level first : levels) {
    for (const Level second : levels) {
      Pair& added = pairs_.emplace_back(Pair{first, second});
      if (first != second) added.only_first = find_separator({{first}}, {{second}}, quick, options);
      added.settled = first == second || added.only_first;
    }
  }
  while (true) {
    Pair* next = nullptr;
    for (Pair& open : pairs_) {
      if (open.settled) continue;
      if (next == nullptr || count_between(open) < count_between(*next)) next = &open;
    }
    if (next == nullptr) break;
    if (!follows_from_settled(*next)) {
      next->only_first = find_separator({{next->first}}, {{next->second}}, bounds, options);
    }
    next->settled = true;
  }
}

const Lattice::Pair& Lattice::pair(Level first, Level second) const {
  const auto place = [&](Level level) {
    return std::ranges::find(levels_, level) - levels_.begin();
  };
  return pairs_.at(place(first) * levels_.size() + place(second));
}

bool Lattice::implies(Level stronger, Level weaker) const {
  return !pair(stronger, weaker).only_first;
}

std::size_t Lattice::count_between(const Pair& ends) const {
  const auto is_above = [&](Level a, Level b) { return implies(a, b) && !implies(b, a); };
  return std::ranges::count_if(levels_, [&](Level middle) {
    return is_above(ends.first, middle) && is_above(middle, ends.second);
  });
}

bool Lattice::follows_from_settled(const Pair& ends) const {
  const auto is_known = [&](Level a, Level b) { return pair(a, b).settled && implies(a, b); };
  return std::ranges::any_of(levels_, [&](Level middle) {
    return is_known(ends.first, middle) && is_known(middle, ends.second);
  });
}

std::vector<Lattice::Edge> Lattice::edges() const {
  std::vector<Edge> result;
  for (const Pair& ends : pairs_) {
    if (ends.first == ends.second || ends.only_first || count_between(ends) > 0) continue;
    const std::optional<Separator>& separator = pair(ends.second, ends.first).only_first;
    result.push_back({ends.first, ends.second, separator ? &*separator : nullptr});
  }
  return result;
}

}  // namespace isoproof
