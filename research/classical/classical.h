// Adya's levels and Cerone's axioms, each decided from its own terms and never through the commit
// tests. docs/compare.md says how the points that they leave open are settled.
#pragma once

#include <cstddef>
#include <optional>

#include "kernel/replay.h"
#include "model/execution.h"
#include "model/history.h"
#include "model/level.h"
#include "support/deadline.h"

namespace isoproof {

// Relations between transactions are dense matrices here. On a longer history both functions throw
// Stopped, with a reason that says so.
inline constexpr std::size_t kMaxClassicalTransactions = 1000;

// Searches all version orders, unknown outcomes and sources of repeated values. `level` is of the
// classical family. The result has passed check_classical_execution()'s tests. Throws Stopped.
std::optional<Execution> find_classical_execution(const History& history, Level level,
                                                  const Deadline& deadline = {});

// The execution's order gives each key's version order. For PL-SI it is also the order of commits,
// and for Cerone's axioms it is the arbitration order. Throws Stopped.
std::optional<ReplayFailure> check_classical_execution(const History& history, Level level,
                                                       const Execution& execution,
                                                       const Deadline& deadline = {});

}  // namespace isoproof
