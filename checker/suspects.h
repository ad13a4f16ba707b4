// Reads an unsat core in the terms of the history.
#pragma once

#include <vector>

#include "encodings/encoding.h"
#include "solver/solver.h"

namespace isoproof {

// Where to look for a counterexample.
struct Suspects {
  // Ascending.
  std::vector<TxnId> transactions;
  // Reads that a sub-history has to keep, so it needs every writer of their values as well.
  std::vector<OpId> reads;
};

Suspects blame(const Encoding& encoding, const solver::Core& core);

}  // namespace isoproof
