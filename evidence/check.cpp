#include "evidence/check.h"

#include <algorithm>

#include "checker/survey.h"
#include "evidence/counterexample_finder.h"
#include "model/absent_reads.h"
#include "support/thread_pool.h"
#include "support/tuning.h"

namespace isoproof {

using namespace tuning::evidence;

std::vector<Result> check(const History& history, std::span<const Guarantee> guarantees,
                          const CheckOptions& options) {
  return check(SubHistories(history), guarantees, options);
}

std::vector<Result> check(const SubHistories& parts, std::span<const Guarantee> guarantees,
                          const CheckOptions& options) {
  for (const Guarantee& guarantee : guarantees) {
    require_applicable(parts.whole(), guarantee);
    ISOPROOF_ASSERT(!parts.whole().omits_vacuous_reads() || !needs_vacuous_reads(guarantee));
  }
  const ThreadPool pool(options.threads);
  const Subject subject(parts, options.deadline);
  CounterexampleFinder finder(subject, options);
  std::atomic<bool> has_lulled = !options.on_lull;
  const auto lull = [&] {
    if (!options.deadline.expired() && !has_lulled.exchange(true)) options.on_lull();
  };
  std::vector<bool> is_complete(guarantees.size(), false);
  const auto complete = [&](std::span<Answer* const> answers) {
    for (const Answer* answer : answers) is_complete[answer->place] = true;
    std::optional<Offer> timer;
    if (!has_lulled) timer.emplace(lull, Offer::Clock::now() + kLongEvidence);
    finder.complete({answers.begin(), answers.end()});
  };

  std::vector<Answer> answers = survey(subject, guarantees, options, [&](auto settled) {
    complete(settled);
    lull();
  });
  std::vector<Answer*> rest;
  for (Answer& answer : answers) {
    if (!is_complete[answer.place]) rest.push_back(&answer);
  }
  complete(rest);

  std::vector<Result> results;
  for (Answer& answer : answers) {
    const Result& result = results.emplace_back(std::move(answer.result));
    ISOPROOF_ASSERT((result.verdict == Verdict::holds) == (result.witness != nullptr));
    ISOPROOF_ASSERT((result.verdict == Verdict::violated) == !result.counterexamples.empty());
    ISOPROOF_ASSERT((result.verdict == Verdict::unknown) == !result.reason.empty());
  }
  return results;
}

Result check(const History& history, const Guarantee& guarantee, const CheckOptions& options) {
  return std::move(check(history, {&guarantee, 1}, options).front());
}

}  // namespace isoproof
