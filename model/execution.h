#pragma once

#include <vector>

#include "model/history.h"

namespace isoproof {

// Which write a read saw, where its value was written more than once.
struct ReadChoice {
  OpId read;
  // Or kInitialState.
  TxnId writer;
};

struct Execution {
  // Every committed transaction, and those of unknown outcome that count as committed.
  std::vector<TxnId> order;
  // In ascending order of `read`. A replay looks for a choice wherever none is given.
  std::vector<ReadChoice> choices;
};

// The evidence that a guarantee holds.
struct Witness {
  struct Part {
    // The sessions that this execution serves. Empty means all of them.
    std::vector<SessionId> sessions;
    Execution execution;
  };
  // One part, unless sessions have executions of their own and need different ones.
  std::vector<Part> parts;
};

}  // namespace isoproof
