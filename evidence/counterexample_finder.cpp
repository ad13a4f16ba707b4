#include "evidence/counterexample_finder.h"

#include <fmt/core.h>

#include <algorithm>

#include "checker/helper_levels.h"
#include "evidence/argument/confirm.h"
#include "evidence/shrinking/more_counterexamples.h"
#include "evidence/shrinking/weaker_violation.h"
#include "kernel/carry_over.h"
#include "support/thread_pool.h"
#include "support/tuning.h"
#include "support/unknown_reason.h"

namespace isoproof {
namespace {

using namespace tuning::evidence;

// What cuts the evidence short leaves the verdict alone, and what has been found stands.
template <typename Work>
void as_far_as_it_goes(Result& result, const Work& work) {
  try {
    work();
  } catch (const Disagreement&) {
    throw;
  } catch (const std::exception&) {
    if (UnknownReason::current().kind != UnknownReason::Kind::internal) return;
    if (kAudits) throw;
    ++result.statistics.faults;
  }
}

}  // namespace

void CounterexampleFinder::complete(std::vector<Answer*> answers) {
  const double allowed = options_.evidence_seconds.value_or(
      std::max(kLeastBudget, kBudgetPerVerdictSecond * (age_.seconds() - spent_)));
  const Deadline budget =
      options_.deadline.with_grace(kGraceToShrink).within(std::max(0.0, allowed - spent_));
  overdraft_ = Deadline::after(std::max(0.0, allowed + kMostOverdraft - spent_));
  const Stopwatch stopwatch(spent_);
  const auto tell = [&](Answer& answer) {
    if (options_.on_result)
      as_far_as_it_goes(answer.result, [&] { options_.on_result(answer.place, answer.result); });
  };
  for (Answer* answer : answers) tell(*answer);
  std::erase_if(answers,
                [](const Answer* each) { return each->result.verdict != Verdict::violated; });
  std::ranges::stable_sort(answers, {},
                           [](const Answer* each) { return strength_of(each->result.guarantee); });
  for (const Answer* answer : answers) violated_.push_back(answer->result.guarantee);
  for (Answer* answer : answers) {
    try {
      add_counterexamples(*answer, budget);
    } catch (const std::exception&) {
      // The kernel is in doubt, or there is no memory even to name the transactions.
      if (kAudits) throw;
      answer->result = {answer->result.guarantee, Verdict::unknown,
                        UnknownReason::current().reason};
    }
    tell(*answer);
  }
}

void CounterexampleFinder::add_counterexamples(Answer& answer, const Deadline& budget) {
  Result& result = answer.result;
  const Guarantee& guarantee = result.guarantee;
  if (options_.progress)
    options_.progress(fmt::format("{}: violated; shrinking the counterexample", guarantee.name()));
  {
    const Stopwatch stopwatch(result.statistics.shrink_seconds);
    as_far_as_it_goes(result, [&] {
      result.counterexamples = {find_first(answer, budget)};
      if (!guarantee.is_classical()) shorten(result, {subject_, guarantee, until(budget)});
    });
    if (result.counterexamples.empty()) {
      result.counterexamples = {
          Shrinker(subject_, guarantee, until(Deadline::after(0))).shrink(answer.refutation)};
    }
    const Counterexample& first = result.counterexamples.front();
    known_.insert(std::ranges::lower_bound(known_, first.length, {},
                                           [](const Known& k) { return k.counterexample.length; }),
                  {guarantee, first});
    // Whoever asks for more has asked for the time that they take.
    as_far_as_it_goes(result, [&] {
      if (options_.max_counterexamples <= 1 || !first.minimal) return;
      const Shrinker shrinker(subject_, guarantee,
                              options_.evidence_seconds ? until(budget) : options_);
      find_more_counterexamples(shrinker, options_.max_counterexamples, result.counterexamples);
    });
  }
  if (options_.tries_weaker_levels && options_.engine == Engine::automatic &&
      !is_any_violated(guarantee, false))
    return argue_and_try_weaker(result, budget);
  argue(result, budget);
}

void CounterexampleFinder::argue_and_try_weaker(Result& result, const Deadline& budget) {
  const auto operations = static_cast<double>(subject_.history().operation_count());
  const double seconds =
      std::max(kShareForWeaker * age_.seconds(), kLeastSecondsPerOperationForWeaker * operations);
  std::optional<Result> weaker;
  as_far_as_it_goes(result, [&] {
    Offer trying([&, members = result.counterexamples.front().transactions,
                  options = until(at_least(kLeastSecondsToShrink, budget, 0))] {
      weaker = find_weaker_violation(subject_, result.guarantee, members, options, seconds);
    });
    argue(result, budget);
    trying.complete();
    if (!weaker) return;
    argue(*weaker, budget);
    result.statistics.take(weaker->statistics);
    result.weaker = std::make_shared<const Result>(*std::move(weaker));
  });
}

// It starts from the shortest counterexample of another level that is one of this level too.
Counterexample CounterexampleFinder::find_first(const Answer& answer,
                                                const Deadline& budget) const {
  const Guarantee& guarantee = answer.result.guarantee;
  std::size_t length = answer.refutation.suspects.transactions.size();
  if (length == 0) length = subject_.history().transaction_count();
  if (!known_.empty()) length = std::min(length, known_.front().counterexample.length);
  const Shrinker shrinker(subject_, guarantee,
                          until(at_least(kLeastSecondsToShrink, budget, length)));
  const std::size_t own_size = answer.refutation.transactions.empty()
                                   ? subject_.history().transaction_count()
                                   : answer.refutation.transactions.size();
  for (const auto& [level, known] : known_) {
    if (level.is_classical() || !violations_carry_over(subject_.history(), guarantee)) continue;
    if (known.minimal) {
      if (auto found = shrinker.refute(known.transactions, solver::Effort::probe))
        return shrinker.shrink(*std::move(found));
    }
    if (!serves(guarantee, level) || known.transactions.size() > own_size) continue;
    const Refutation implied{
        known.transactions,
        {},
        known.is_refuted_by_kernel ? Refutation::Judge::kernel : Refutation::Judge::plain_z3};
    if (known.minimal) return shrinker.shrink(implied);
    // It was too hard for a level that has had its time. This one's own refutation may be simpler.
    Counterexample own = shrinker.shrink(answer.refutation);
    if (own.minimal || own.length < known.length) return own;
    return Shrinker(subject_, guarantee, until(budget)).shrink(implied);
  }
  return shrinker.shrink(answer.refutation);
}

// A weaker level's counterexample is this one's too, and a search for a shorter one has been made
// there. The strongest level has the most anomalies, and so the best chance of one short story.
void CounterexampleFinder::shorten(Result& result, const Shrinker& shrinker) {
  const bool is_searched = std::ranges::any_of(searched_for_shorter_, [&](const Guarantee& other) {
    return serves(result.guarantee, other);
  });
  if (is_searched && (is_any_violated(result.guarantee, true) ||
                      known_.front().counterexample.length <= kShortEnough))
    return;
  searched_for_shorter_.push_back(result.guarantee);
  find_shorter_counterexample(shrinker, result.counterexamples.front());
}

void CounterexampleFinder::argue(Result& result, const Deadline& budget) {
  const Stopwatch stopwatch(result.statistics.confirm_seconds);
  for (Counterexample& counterexample : result.counterexamples) {
    const bool has_failed = std::ranges::count(unproved_, counterexample.transactions) > 0;
    as_far_as_it_goes(result, [&] {
      confirm(subject_.parts(), result.guarantee, counterexample,
              at_least(has_failed ? 0 : kLeastSecondsToArgue, budget, counterexample.length),
              options_.deadline.with_grace(kGraceToArgue));
    });
    if (counterexample.certificate) continue;
    if (!has_failed) unproved_.push_back(counterexample.transactions);
    // Operations were stripped on the word of the search for rivals, which nothing has checked.
    if (counterexample.minimal && !counterexample.is_refuted_by_z3 &&
        counterexample.length < counterexample.transactions.size())
      counterexample.operations = subject_.parts().surviving(counterexample.transactions);
  }
}

bool CounterexampleFinder::is_any_violated(const Guarantee& guarantee, bool stronger) const {
  return std::ranges::any_of(violated_, [&](const Guarantee& other) {
    return serves(other, guarantee) == stronger && serves(guarantee, other) != stronger;
  });
}

CheckOptions CounterexampleFinder::until(const Deadline& deadline) const {
  return {.deadline = deadline, .definition = options_.definition, .patience = options_.patience};
}

Deadline CounterexampleFinder::at_least(double seconds, const Deadline& budget,
                                        std::size_t length) const {
  if (length > kLongCounterexample && overdraft_.expired()) return budget;
  if (options_.evidence_seconds) seconds = std::min(seconds, *options_.evidence_seconds);
  return budget.seconds_left() >= seconds
             ? budget
             : options_.deadline.with_grace(kGraceToArgue).within(seconds);
}

}  // namespace isoproof
