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

// Where to look for a counterexample.
struct Suspects {
  // Ascending.
  std::vector<TxnId> transactions;
  // Reads that a sub-history has to keep, so it needs every writer of their values as well.
  std::vector<OpId> reads;
};

Suspects blame(const Encoding& encoding, const solver::Core& core);

}  // namespace isoproof
