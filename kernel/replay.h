// Runs the commit and session tests on a given execution. Every "holds" rests on this code, which
// shares no logic with the encodings.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "model/execution.h"
#include "model/history.h"
#include "model/level.h"
#include "support/deadline.h"

namespace isoproof {

struct ReplayFailure {
  // kNone where the fault is not one transaction's.
  TxnId transaction = kNone<TxnId>;
  // The test that failed. Unset where the order is no execution of this history.
  std::optional<Level> level;
  // A whole sentence, safe to print.
  std::string message;
};

// Tests the transactions of `sessions`, or of all sessions if there are none. Throws Stopped.
std::optional<ReplayFailure> replay(const History& history, const Guarantee& guarantee,
                                    const Execution& execution,
                                    std::span<const SessionId> sessions = {},
                                    const Deadline& deadline = {});

// Replays every part, and checks that the parts serve every session as the guarantee demands.
std::optional<ReplayFailure> replay(const History& history, const Guarantee& guarantee,
                                    const Witness& witness, const Deadline& deadline = {});

// Whether the witness passes all their tests at once, which takes little longer than one replay. If
// so, it passes each replay. Throws Stopped.
bool passes_together(const History& history, std::span<const Guarantee> guarantees,
                     const Witness& witness, const Deadline& deadline = {});

// State 0 is the initial state, and state i follows the i-th transaction.
using StateIndex = std::uint32_t;

struct ReadStates {
  StateIndex first = 1;
  StateIndex last = 0;
  bool empty() const { return first > last; }
};

// The read states of every operation, for showing a witness. They are empty for transactions
// outside the order. A repeated value without a choice takes its latest write before the reader.
IdVector<OpId, ReadStates> read_states(const History& history, const Execution& execution);

}  // namespace isoproof
