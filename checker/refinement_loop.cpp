#include "checker/refinement_loop.h"

#include "encodings/lemmas/refine.h"
#include "support/invariant.h"
#include "support/tuning.h"

namespace isoproof {

using namespace tuning::survey;

Resumable<Solution> solve_and_refine(Encoding& encoding, solver::MakeSolver make,
                                     solver::Setting setting, solver::Effort effort) {
  const auto solver = make(setting);
  for (int round = 0; effort == solver::Effort::unbounded || round < kBriefRounds; ++round) {
    setting.deadline.check();
    Resumable<solver::Outcome> solving = solver->solve(effort);
    solver::Outcome outcome = co_await solving;
    if (auto* core = std::get_if<solver::Core>(&outcome)) co_return std::move(*core);
    const auto* order = std::get_if<solver::Order>(&outcome);
    if (order == nullptr) break;
    ISOPROOF_AUDIT(solver::satisfies(encoding.problem, *order));
    Execution execution = decode(encoding, *order);
    if (refine(encoding, *order, execution, setting.deadline) == 0) co_return std::move(execution);
    co_await give_way();
  }
  co_return solver::GaveUp{};
}

bool refine_fully(Encoding& encoding, Engine engine, const Deadline& deadline) {
  solver::RefutationLog none;
  solver::Counters ignored;
  const solver::Setting setting{encoding.problem, none, ignored, deadline, 1, false};
  return std::holds_alternative<solver::Core>(
      solve_and_refine(encoding, solver_of(engine), setting, solver::Effort::unbounded).finish());
}

}  // namespace isoproof
