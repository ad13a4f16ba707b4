// When one violation proves another.
#pragma once

#include "model/history.h"

namespace isoproof {

// Whether every witness of the first is one of the second. So a violation of the second is one of
// the first.
bool serves(const Guarantee& stronger, const Guarantee& weaker);

// Whether a violation in a sub-history is one of the whole history. It need not be where a
// transaction must see through a list read that needs no read states: taking an element out of the
// list can give that read states, and so add a dependency.
bool violations_carry_over(const History& history, const Guarantee& guarantee);

}  // namespace isoproof
