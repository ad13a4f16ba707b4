// What the smallest history that one level allows and another forbids cannot look like.
//
// The first level allows each of its sub-histories too, so the second forbids none of them: it is a
// minimal violation of the second. Each rule here finds a smaller sub-history that would violate
// the second level as well, whichever level that is.
#pragma once

#include "research/compare/sketch.h"

namespace isoproof::compare {

// A read of a key that no one writes, or a write that nothing depends on.
bool has_idle_step(const Shape& shape, const Sensitivity& forbidder);

// A read that repeats another, or a transaction that may as well not have committed.
bool has_idle_part(const Sketch& sketch, const Sensitivity& forbidder);

// From a to b wherever some level may have a reason to put a first, sessions and times aside.
//
// Unless these arrows and the setting's join all transactions in cycles, the history falls into an
// earlier and a later part with no arrow back. An execution of the one followed by an execution of
// the other then passes whatever test both do, so one part alone would be a violation.
Precedence possible_conflicts(const Sketch& sketch);

}  // namespace isoproof::compare
