#pragma once

#include <optional>

#include "model/execution.h"
#include "model/history.h"
#include "model/level.h"
#include "support/deadline.h"

namespace isoproof {

// Decides a guarantee by replaying every order of every subset of the unknown outcomes, for each
// session where it needs its own. Empty means violated. The time is factorial, which suits up to
// nine or ten transactions. Throws Stopped.
std::optional<Witness> search_by_brute_force(const History& history, const Guarantee& guarantee,
                                             const Deadline& deadline = {});

}  // namespace isoproof
