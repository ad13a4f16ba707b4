// Each hint as a method.
#include "checker/helper_levels.h"
#include "checker/hints/annealing/better_orders.h"
#include "checker/hints/counting.h"
#include "checker/hints/repair/repair_search.h"
#include "checker/hints/serial_guess/serial_order.h"
#include "checker/methods.h"
#include "kernel/certificate.h"
#include "support/tuning.h"

namespace isoproof {

using namespace tuning::survey;

Deciding by_serial_guess(Question question) {
  if (!guessing::may_find_serial_order(question.history())) co_return {};
  guessing::SerialOrder found =
      guessing::find_serial_order(question.history(), question.first_order(),
                                  question.guarantee.needs_real_time(), question.deadline);
  if (!found.order.empty())
    co_return Decision::holds(Method::serial_guess, {std::move(found.order)});
  Decision open{Verdict::unknown, Method::serial_guess};
  open.refutation.suspects.transactions = std::move(found.suspects);
  co_return open;
}

Deciding by_counting(Question question) {
  const History& history = question.history();
  const std::optional<proving::Shortage> shortage =
      proving::find_shortage(question.subject->sources(), question.guarantee, question.deadline);
  if (!shortage) co_return {};
  Certificate certificate;
  certificate.steps.push_back({.rule = ProofRule::value_runs_out, .operations = shortage->reads});
  if (!is_accepted(check_certificate(history, question.guarantee, certificate, question.deadline),
                   *question.statistics))
    co_return {};
  Suspects suspects{.operations = shortage->reads};
  for (const OpId read : shortage->reads)
    suspects.transactions.push_back(history.transaction_of(read));
  co_return Decision::violated(Method::counting, std::move(suspects));
}

std::vector<TxnId> opening_of(const Subject& subject) {
  if (subject.likely_order().size() < kOpeningsInLeastHistory * kOpeningLength ||
      subject.sources().has_ambiguous_reads())
    return {};
  return subject.with_sources(subject.likely_order().first(kOpeningLength));
}

Deciding by_opening(Question question) {
  if (!is_costly(question.guarantee)) co_return {};
  Deciding deciding = by_probing(question, opening_of(*question.subject));
  Decision decision = co_await deciding;
  decision.method = Method::opening;
  co_return decision;
}

Deciding by_repair(Question question) {
  const Sources& sources = question.subject->sources();
  if (!guessing::can_repair(sources, question.guarantee)) co_return {};
  auto repairing =
      guessing::repair(sources, question.first_order(), question.guarantee, question.deadline);
  std::optional<Execution> execution = co_await repairing;
  if (!execution) co_return {};
  co_return Decision::holds(Method::repair, *std::move(execution));
}

Deciding by_annealing(Question question) {
  question.effort = solver::Effort::brief;
  question.wants_refutation = false;
  for (std::size_t number = 0;; ++number) {
    auto annealing = question.better_orders->get(number);
    question.order = co_await annealing;
    if (question.order.empty()) co_return {};
    Deciding deciding = by_encoding(question);
    Decision decision = co_await deciding;
    decision.method = Method::annealing;
    if (decision.verdict == Verdict::holds) co_return decision;
  }
}

}  // namespace isoproof
