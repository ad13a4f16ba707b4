// The test "t sees all that it reaches".
#pragma once

#include <optional>

#include "kernel/replay/direct_dependencies.h"
#include "kernel/replay/test_failure.h"

namespace isoproof::replaying {

// `reader` reaches `writer`, which writes the key of `op` after last(op).
struct Miss {
  StateIndex reader;
  OpId op;
  StateIndex writer;
};

// Follows a few hundred readers at once, one bit each, back to their stalest read. The cost grows
// with how stale reads are, and not with the number of sessions.
std::optional<Miss> find_miss(const Dependencies& graph, const Deadline& deadline);

// For the transactions that `level` tests, all of which must have passed their other tests.
std::optional<TestFailure> sees_all_it_reaches(Timeline& timeline, const AssignedTests& assigned,
                                               Level level, const Deadline& deadline);

}  // namespace isoproof::replaying
