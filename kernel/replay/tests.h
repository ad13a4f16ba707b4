#pragma once

#include <vector>

#include "kernel/replay/assigned_tests.h"
#include "kernel/replay/test_failure.h"

namespace isoproof::replaying {

// Runs the commit and session tests under the timeline's present choices, and returns no fault only
// if all pass. It stops at the first fault that no other choice could mend, which then comes last.
std::vector<TestFailure> run_tests(Timeline& timeline, const AssignedTests& assigned,
                                   const Deadline& deadline);

}  // namespace isoproof::replaying
