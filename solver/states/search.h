// The search by states. Where values repeat, there are far fewer states than orders: a state is
// which actions have run and what the cells hold, however that came about. This goes through them
// and remembers each (Lowe, "Testing for linearizability", 2017), so it is complete. If
// it finds no run, the states that it has met are the refutation.
#pragma once

#include <optional>

#include "solver/states/frontier.h"
#include "support/deadline.h"
#include "support/resumable.h"

namespace isoproof::solver {

struct DeadStates {
  // The move that first led to each. The first is the initial state.
  IdVector<StateId, Move> states;
  // Those of the run that got furthest in time. Empty without bounds.
  std::vector<ActionId> turning_points;
};

// At most one is set, and none if the states were too many.
struct StateOutcome {
  std::optional<std::vector<Run::Step>> run;
  std::optional<DeadStates> refutation;
};

// Throws Stopped.
Resumable<StateOutcome> search_states(const StateProblem& problem, MakeFrontier make_frontier,
                                      std::size_t most_states, Deadline deadline);

}  // namespace isoproof::solver
