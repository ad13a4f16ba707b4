// The levels that ask for a complete state, as a problem for the search by states. Where that state
// is the parent, a transaction is one step. Otherwise it is two: its snapshot and its commit.
#pragma once

#include "encodings/demands.h"
#include "model/execution.h"
#include "solver/states/run.h"
#include "support/deadline.h"

namespace isoproof {

struct StateEncoding {
  solver::StateProblem problem;
  IdVector<solver::ActionId, TxnId> transactions;
};

// Whether the guarantee asks for nothing that a state cannot tell.
bool has_state_encoding(const History& history, const Guarantee& guarantee);

// Throws Stopped.
StateEncoding encode_states(const History& history, std::span<const TxnId> likely_order,
                            const Guarantee& guarantee, const Deadline& deadline);

Execution decode(const StateEncoding& encoding, std::span<const solver::Run::Step> steps);

}  // namespace isoproof
