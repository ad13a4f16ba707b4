// The refutation of a search by states: a set of states that no run of the transactions can leave,
// and in none of which all have run. docs/proofs.md is the specification.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/history.h"
#include "support/deadline.h"

namespace isoproof {

struct StateLog {
  enum class StateId : std::uint32_t {};

  // A state is named by a way to reach it: the next step of one transaction, in an earlier state.
  struct State {
    StateId from;
    TxnId moved;
  };

  // The first is the initial state, whatever it says.
  IdVector<StateId, State> states;
};

// Nothing if it proves that the history violates the guarantee, and otherwise why not. Throws
// Stopped.
std::optional<std::string> check_log(const History& history, const Guarantee& guarantee,
                                     const StateLog& log, const Deadline& deadline = {});

}  // namespace isoproof
