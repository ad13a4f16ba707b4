#pragma once

#include <span>
#include <vector>

#include "model/history.h"

namespace isoproof::guessing {

// A commit comes shortly before its reply, so the order of the ends is a good guess, but for a
// reply that was held up. Among hundreds of clients at once, one such transaction misleads a search
// for long. This moves the slowest few back to where their reads and writes fit, and no other: most
// reads that look stale are not.
//
// `order` is by the ends, in a history of registers. Empty if there are too few clients to matter.
std::vector<TxnId> allowing_for_slow_replies(const History& history, std::span<const TxnId> order);

}  // namespace isoproof::guessing
