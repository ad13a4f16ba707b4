// Times that are valid input, but make a verdict mean less than it seems to.
#pragma once

#include <string>
#include <vector>

#include "model/history.h"

namespace isoproof {

// At most one warning of committed transactions that lack a time, if `mention_gaps`, and one of a
// session that is listed against the clock.
std::vector<std::string> time_warnings(const History& history, bool mention_gaps);

}  // namespace isoproof
