#include "checker/refinement_loop.h"

#include "encodings/lemmas/refine.h"
#include "solver/z3/plain_solver.h"
#include "support/invariant.h"
#include "support/stopwatch.h"

namespace isoproof {
namespace {

// Lemmas that converge at all mostly do so within a few dozen rounds.
constexpr int kBriefRounds = 40;

// Adds the solver's counts to the statistics, also when the solver is stopped.
struct Tally {
  Statistics& statistics;
  solver::Counters counters;

  ~Tally() {
    statistics.conflicts += counters.conflicts;
    statistics.z3_calls += counters.z3_calls;
    statistics.z3_constraints += counters.z3_constraints;
    statistics.z3_seconds += counters.z3_seconds;
  }
};

std::unique_ptr<solver::Solver> make_solver(const solver::Problem& problem,
                                            const CheckOptions& options,
                                            solver::Counters& counters) {
  switch (options.engine) {
    case Engine::smt:
      return solver::make_lazy_solver(problem, options.deadline, counters);
    case Engine::plain:
      return std::make_unique<solver::PlainSolver>(problem, options.deadline, counters);
    case Engine::automatic:
      break;
  }
  return solver::make_portfolio_solver(problem, options.deadline, counters, options.patience);
}

}  // namespace

Solution solve_and_refine(Encoding& encoding, const CheckOptions& options, solver::Effort effort,
                          Statistics& statistics) {
  const Stopwatch stopwatch(statistics.solve_seconds);
  statistics.points += encoding.problem.point_count();
  statistics.constraints += encoding.problem.constraint_count();
  Tally tally{statistics, {}};
  const auto solver = make_solver(encoding.problem, options, tally.counters);
  for (int round = 0; effort == solver::Effort::unbounded || round < kBriefRounds; ++round) {
    options.deadline.check();
    solver::Outcome outcome = solver->solve(effort);
    if (auto* core = std::get_if<solver::Core>(&outcome)) return std::move(*core);
    const auto* order = std::get_if<solver::Order>(&outcome);
    if (order == nullptr) break;
    ISOPROOF_AUDIT(solver::satisfies(encoding.problem, *order));
    Execution execution = decode(encoding, *order);
    const std::size_t added = refine(encoding, *order, execution, options.deadline);
    if (added == 0) return execution;
    statistics.lemmas += added;
  }
  return solver::GaveUp{};
}

}  // namespace isoproof
