#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "solver/solver.h"

namespace isoproof::solver {

// A problem, or its part among some points, in Z3's hands.
class Z3Session {
 public:
  Z3Session(const Problem& problem, const Deadline& deadline, Counters& counters,
            std::function<bool(PointId)> keep);
  ~Z3Session();

  // A core refutes the whole problem, but an order solves only the part that was kept.
  Outcome solve(std::optional<double> seconds = std::nullopt);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace isoproof::solver
