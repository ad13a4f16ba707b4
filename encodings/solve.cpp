#include "encodings/solve.h"

#include <algorithm>

#include "encodings/refine.h"
#include "support/stopwatch.h"

namespace isoproof {
namespace {

constexpr int kBriefRounds = 12;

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

}  // namespace

Solution solve(Encoding& encoding, const CheckOptions& options, solver::Effort effort,
               Statistics& statistics) {
  const Stopwatch stopwatch(statistics.solve_seconds);
  statistics.points += encoding.problem.point_count();
  statistics.constraints += encoding.problem.constraint_count();
  Tally tally{statistics, {}};
  const auto solver =
      options.engine == Engine::smt
          ? solver::make_smt_solver(encoding.problem, options.deadline, tally.counters)
          : solver::make_tuned_solver(encoding.problem, options.deadline, tally.counters,
                                      options.patience);
  for (int round = 0; effort == solver::Effort::unbounded || round < kBriefRounds; ++round) {
    options.deadline.check();
    solver::Outcome outcome = solver->solve(effort);
    if (auto* core = std::get_if<solver::Core>(&outcome)) return std::move(*core);
    const auto* order = std::get_if<solver::Order>(&outcome);
    if (order == nullptr) break;
    Execution execution = decode(encoding, *order);
    const std::size_t added = refine(encoding, *order, execution, options.deadline);
    if (added == 0) return execution;
    statistics.lemmas += added;
  }
  return solver::GaveUp{};
}

std::vector<TxnId> blame(const Encoding& encoding, const solver::Core& core) {
  std::vector<TxnId> blamed;
  for (const PointId point : core.points) {
    const PointInfo& info = encoding.points[point];
    if (info.role != Role::boundary && info.role != Role::link) blamed.push_back(info.transaction);
  }
  for (const solver::Reason reason : core.reasons) {
    if (is_about_operation(rule_of(reason))) {
      blamed.push_back(encoding.history.transaction_of(OpId{reason.subject}));
    } else if (rule_of(reason) == Rule::must_see) {
      for (const Lemma::Step& step : encoding.lemmas[reason.subject].path) {
        blamed.insert(blamed.end(), {step.from, step.to});
      }
    }
  }
  std::ranges::sort(blamed);
  blamed.erase(std::unique(blamed.begin(), blamed.end()), blamed.end());
  return blamed;
}

}  // namespace isoproof
