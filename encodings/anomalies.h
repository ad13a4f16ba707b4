#pragma once

#include <vector>

#include "encodings/shrink.h"

namespace isoproof {

// Adds distinct counterexamples to `found`, which holds one, until there are `limit` or it finds no
// more. Throws Stopped, and leaves in `found` what it had.
void find_more_counterexamples(const Decider& whole, const Shrinker& shrinker, std::size_t limit,
                               std::vector<Counterexample>& found);

}  // namespace isoproof
