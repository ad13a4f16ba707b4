#pragma once

#include <memory>
#include <optional>

#include "solver/solver.h"

namespace isoproof::solver {

// A problem in Z3's hands.
class Z3Session {
 public:
  Z3Session(const Problem& problem, const Deadline& deadline, Counters& counters);
  ~Z3Session();

  // Gives up after `seconds`, and is then of no further use.
  Outcome solve(std::optional<double> seconds = std::nullopt);

 private:
  class State;
  std::shared_ptr<State> state_;
};

}  // namespace isoproof::solver
