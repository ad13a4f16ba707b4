// The constraints that are too many to state in advance. They are added as orders break them.
#pragma once

#include "encodings/encoding.h"
#include "model/execution.h"
#include "solver/solver.h"

namespace isoproof {

// Reads an execution, with its choices for repeated values, off a solution.
Execution decode(const Encoding& encoding, const solver::Order& order);

// Adds constraints that every valid execution meets and this one breaks. Returns how many; none
// means that it is valid.
std::size_t refine(Encoding& encoding, const solver::Order& order, const Execution& execution,
                   const Deadline& deadline);

}  // namespace isoproof
