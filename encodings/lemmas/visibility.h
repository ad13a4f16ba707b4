#pragma once

#include "encodings/encoding.h"
#include "model/execution.h"
#include "solver/solver.h"

namespace isoproof {

// Finds transactions that fail to see something that they reach, and adds a lemma for each. If
// there are very many it stops early, since the next order will differ anyway.
void require_visibility(Encoding& encoding, const solver::Order& order, const Execution& execution,
                        const Deadline& deadline);

}  // namespace isoproof
