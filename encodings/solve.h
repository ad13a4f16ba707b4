#pragma once

#include <variant>

#include "encodings/check.h"
#include "encodings/encoding.h"
#include "solver/solver.h"

namespace isoproof {

using Solution = std::variant<Execution, solver::Core, solver::GaveUp>;

// Solves and refines in turn, until an order needs no refinement or none is left. After a core,
// the encoding's problem is unsatisfiable by itself, lemmas included.
Solution solve(Encoding& encoding, const CheckOptions& options, solver::Effort effort,
               Statistics& statistics);

// The transactions that a core speaks of, in ascending order.
std::vector<TxnId> blame(const Encoding& encoding, const solver::Core& core);

}  // namespace isoproof
