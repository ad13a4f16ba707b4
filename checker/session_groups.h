// A session guarantee asks for an execution for each session. One often serves many, so they are
// tried together, and split only where that fails.
#pragma once

#include "checker/question.h"

namespace isoproof {

// Looks for one execution in which these sessions pass; all of them, if there are none.
using DecideExecution = Deciding (*)(Question, std::vector<SessionId>);

Deciding decide_sessions(Question question, DecideExecution decide);

}  // namespace isoproof
