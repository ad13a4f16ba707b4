#pragma once

#include <optional>

#include "kernel/replay/assigned_tests.h"
#include "kernel/replay/test_failure.h"

namespace isoproof::replaying {

// Looks for choices, for the reads that have none, under which every test passes, and leaves them
// in the timeline. If there are none, it returns a fault of the choices that it leaves.
std::optional<TestFailure> pass_with_some_choice(Timeline& timeline, const AssignedTests& assigned,
                                                 const Deadline& deadline);

}  // namespace isoproof::replaying
