// Reads an unsat core in the terms of the history.
#pragma once

#include <vector>

#include "encodings/encoding.h"
#include "model/sub_history.h"
#include "solver/solver.h"

namespace isoproof {

// Where to look for a counterexample.
struct Suspects {
  // Ascending.
  std::vector<TxnId> transactions;
  // Ascending. A sub-history keeps a read only with every writer of its value.
  std::vector<OpId> operations;
  // If a read has no read state in any order. For a list, any of its elements may be why.
  OpId impossible_read = kNone<OpId>;
};

Suspects blame(const Encoding& encoding, const solver::Core& core);

// The least set whose sub-history has the suspects' reads. Ascending.
std::vector<TxnId> with_writers(const SubHistories& parts, const Suspects& suspects);

}  // namespace isoproof
