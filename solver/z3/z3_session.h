#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "solver/formula.h"
#include "solver/solver.h"

namespace isoproof::solver {

// Formulas about a problem's points, in Z3's hands.
class Z3Session {
 public:
  Z3Session(const Problem& problem, const Deadline& deadline, Counters& counters);
  ~Z3Session();

  FormulaSink& sink();
  // Whether a core can name the constraints that follow. Each of those is an assumption to Z3.
  void set_tracking(bool is_tracking);

  // `write` gives the sink what is new. Gives up after `seconds`, and is then of no further use.
  Outcome solve(const std::function<void()>& write, std::optional<double> seconds = std::nullopt);

 private:
  class State;
  std::shared_ptr<State> state_;
};

}  // namespace isoproof::solver
