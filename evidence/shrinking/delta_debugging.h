#pragma once

#include <algorithm>
#include <vector>

#include "support/tuning.h"

namespace isoproof {

// Takes out ever smaller runs of items, the last first, as long as the rest passes `still_fails`.
// Returns whether it took any.
template <typename T, typename Predicate>
bool take_out_runs(std::vector<T>& items, const Predicate& still_fails) {
  using tuning::evidence::kTakenOutSingly;
  const std::size_t original = items.size();
  for (std::size_t run = items.size() > kTakenOutSingly ? items.size() / 2 : 1; run > 0; run /= 2) {
    for (std::size_t end = items.size(); end > 0;) {
      const std::size_t start = end - std::min(end, run);
      std::vector<T> rest = items;
      rest.erase(rest.begin() + start, rest.begin() + end);
      if (still_fails(rest)) items = std::move(rest);
      end = start;
    }
  }
  return items.size() < original;
}

}  // namespace isoproof
