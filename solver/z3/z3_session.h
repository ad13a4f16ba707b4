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

  // In seconds. After running out of the first, the session is of no further use.
  struct Allowance {
    double writing = kForever;
    double solving = kForever;
  };
  // `write` gives the sink what is new.
  Outcome solve(const std::function<void()>& write, Allowance allowance);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace isoproof::solver
