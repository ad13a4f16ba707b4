// Looks beyond the first counterexample. Both functions throw Stopped, and then leave their last
// argument at the best that they had.
#pragma once

#include <vector>

#include "evidence/shrinking/shrinker.h"

namespace isoproof {

// The first counterexample found may be a long one in a history full of short ones. This makes a
// bounded effort at finding a shorter.
void find_shorter_counterexample(const Shrinker& shrinker, Counterexample& best);

// Adds distinct counterexamples to `found`, which holds one, until there are `limit` or it finds no
// more.
void find_more_counterexamples(const Shrinker& shrinker, std::size_t limit,
                               std::vector<Counterexample>& found);

}  // namespace isoproof
