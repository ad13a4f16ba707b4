#pragma once

#include "kernel/certificate/line.h"
#include "kernel/certificate/reads.h"

namespace isoproof::certifying {

// Whether the step's rule, applied as the step says, forbids every execution that has such a line.
// Throws Stopped.
bool breaks_rule(const History& history, const TestsAsked& asked, Reads& reads,
                 const Certificate::Step& step, const Line& line, const Deadline& deadline);

}  // namespace isoproof::certifying
