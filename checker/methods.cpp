#include "checker/methods.h"

#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::survey;

Deciding give_up() { co_return {}; }

Deciding by_z3(Question question) {
  question.solver = solver::make_lazy_solver;
  return by_encoding(std::move(question));
}

// A clause for each read, each writer of its value and each writer of its key.
double clauses_needed(const History& history) {
  IdVector<KeyId, double> key_writes(history.key_count(), 0);
  IdVector<ValueId, double> value_writes(history.value_count(), 0);
  for (const OpId o : ids<OpId>(history.operation_count())) {
    if (history.op(o).is_write())
      ++key_writes[history.op(o).key()], ++value_writes[history.op(o).value()];
  }
  double count = 0;
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (!op.is_read() || op.is_scan()) continue;
    const double sources = !op.reads_register()         ? 1
                           : history.is_set(op.value()) ? key_writes[op.key()]
                                                        : value_writes[op.value()];
    count += sources * key_writes[op.key()];
  }
  return count;
}

template <solver::MakeSolver make>
Deciding by_clauses(Question question) {
  if (question.history().transaction_count() > kMostTransactionsForClauses ||
      clauses_needed(question.history()) > kMostClauses)
    co_return {};
  question.solver = make;
  Deciding deciding = by_encoding(question);
  co_return co_await deciding;
}

}  // namespace

Deciding by_definition(Question question) {
  ISOPROOF_ASSERT(question.options->definition != nullptr);
  std::optional<Execution> execution = question.options->definition(
      question.history(), question.guarantee.parts.front(), question.deadline);
  if (!execution)
    co_return Decision::violated(Method::definition, {}, Refutation::Judge::definition);
  Decision decision = Decision::holds(Method::definition, *std::move(execution));
  // The definition is its own reference.
  decision.is_replayed = true;
  co_return decision;
}

Deciding by_quick_methods(Question question) {
  if (question.guarantee.is_classical()) co_return by_definition(question).finish();
  const solver::Effort allowed = question.effort;
  const auto decide = [&](Method method, Deciding (*by)(Question), solver::Effort effort) {
    question.effort = effort;
    return question.options->without.has(method) ? give_up() : by(question);
  };
  std::vector<Deciding> in_turn;
  in_turn.push_back(decide(Method::counting, by_counting, allowed));
  // The search by orders names better suspects, and that by states is quicker once it is stuck.
  if (allowed != solver::Effort::probe && suits_states(question)) {
    in_turn.push_back(decide(Method::orders, by_encoding, solver::Effort::probe));
    in_turn.push_back(decide(Method::states, by_states, allowed));
  }
  in_turn.push_back(decide(Method::orders, by_encoding, allowed));
  Decision decision;
  for (Deciding& deciding : in_turn) {
    decision = co_await deciding;
    if (decision.verdict != Verdict::unknown) break;
  }
  co_return decision;
}

Deciding by_probing(Question question, std::vector<TxnId> part) {
  // One scan can bring in every writer, and then a copy costs more than it saves.
  if (2 * part.size() > question.history().transaction_count()) part.clear();
  question.effort = solver::Effort::probe;
  question.wants_refutation = true;
  return refute_part(std::move(question), std::move(part), by_quick_methods);
}

std::span<const ScheduledMethod> schedule() {
  // The wait and the share; whether it goes first, and tries helpers; the lead.
  static constexpr std::array<ScheduledMethod, 11> kSchedule{{
      {Method::opening, by_opening, 0, 1, true, true},
      {Method::counting, by_counting, 0, 1, true, true},
      {Method::orders, by_encoding, 0, 2, false, true, 16},
      {Method::single_keys, by_single_keys, 2, 2, false, true},
      {Method::states, by_states, 2, 2, false, true},
      {Method::beam, by_beam, 2, 2, false, true},
      {Method::nearby, by_clauses<solver::make_nearby_solver>, 2, 3, false, true},
      // The others mostly answer soon or never, and this one gains from time.
      {Method::clauses, by_clauses<solver::make_clause_solver>, 2, 8},
      {Method::repair, by_repair, 1, 6, false, false, 16},
      // Levels that are merely large finish sooner if they have the cores to themselves.
      {Method::annealing, by_annealing, 4, 4},
      {Method::z3, by_z3, 10},
  }};
  return kSchedule;
}

}  // namespace isoproof
