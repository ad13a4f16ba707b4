#include "checker/methods.h"
#include "encodings/state_encoding.h"
#include "kernel/state_log.h"
#include "solver/states/search.h"
#include "support/sorted.h"
#include "support/stopwatch.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::survey;

Deciding search_states(Question question, Method method) {
  const History& history = question.history();
  if (!suits_states(question)) co_return {};
  const StateEncoding encoding =
      encode_states(history, question.first_order(), question.guarantee, question.deadline);
  const std::size_t most = question.effort == solver::Effort::unbounded
                               ? kMostStates
                               : kBriefStates * encoding.transactions.size();
  auto searching = solver::search_states(
      encoding.problem, method == Method::beam ? solver::make_beam : solver::make_depth_first, most,
      question.deadline);
  const solver::StateOutcome outcome = co_await searching;
  if (outcome.run) co_return Decision::holds(method, decode(encoding, *outcome.run));
  if (!outcome.refutation || !question.wants_refutation) co_return {};

  const Stopwatch stopwatch(question.statistics->confirm_seconds);
  const auto transaction_of = [&](solver::ActionId action) {
    return action == kNone<solver::ActionId> ? kNone<TxnId> : encoding.transactions[action];
  };
  StateLog log;
  for (const auto [from, action] : outcome.refutation->states)
    log.states.push_back({StateLog::StateId{index(from)}, transaction_of(action)});
  if (!is_accepted(check_log(history, question.guarantee, log, question.deadline),
                   *question.statistics))
    co_return {};
  Suspects suspects;
  for (const solver::ActionId action : outcome.refutation->turning_points)
    suspects.transactions.push_back(transaction_of(action));
  sort_unique(suspects.transactions);
  co_return Decision::violated(method, std::move(suspects));
}

}  // namespace

bool suits_states(const Question& question) {
  const History& history = question.history();
  return history.key_count() <= kMostKeys && has_state_encoding(history, question.guarantee) &&
         (history.transaction_count() <= kMostUntimed ||
          demands_of(question.guarantee).has(Demand::state_after_real_time));
}

Deciding by_states(Question question) { return search_states(std::move(question), Method::states); }

Deciding by_beam(Question question) { return search_states(std::move(question), Method::beam); }

}  // namespace isoproof
