#pragma once

#include "solver/z3/z3_session.h"

namespace isoproof::solver {

// Gives the whole problem to Z3, whatever the effort.
class PlainSolver : public Solver {
 public:
  PlainSolver(const Problem& problem, const Deadline& deadline, Counters& counters)
      : session_(problem, deadline, counters), formulas_(problem, session_.sink(), deadline) {}

  Outcome solve(Effort /*effort*/) override { return solve_within(std::nullopt); }
  // After giving up, it is of no further use.
  Outcome solve_within(std::optional<double> seconds) {
    return session_.solve([&] { formulas_.write_new(); }, seconds);
  }

 private:
  Z3Session session_;
  Formulas formulas_;
};

}  // namespace isoproof::solver
