#pragma once

#include <vector>

#include "model/replay/demands.h"
#include "model/replay/fault.h"

namespace isoproof::replaying {

// Runs the commit and session tests under the timeline's present choices, and returns no fault only
// if all pass. It stops at the first fault that no other choice could mend, which then comes last.
std::vector<Fault> run_tests(Timeline& timeline, const Demands& demands, const Deadline& deadline);

}  // namespace isoproof::replaying
