#pragma once

#include <optional>
#include <vector>

#include "encodings/sources.h"

namespace isoproof {

// The time by which the likely order goes, without commit timestamps.
std::optional<Time> last_heard(const History& history, TxnId t);

// A guess at the order in which the transactions committed, aborted ones apart. The search starts
// from it, so it bears on speed and never on a verdict.
std::vector<TxnId> likely_order(const Sources& sources, const Deadline& deadline);
// The same, unless it would take the sources of reads to tell.
std::optional<std::vector<TxnId>> likely_order_at_sight(const History& history);

}  // namespace isoproof
