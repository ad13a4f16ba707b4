// Gives the violations of one check their counterexamples, under one budget of time. The weakest
// goes first, since its counterexample is one of the stronger levels too.
#pragma once

#include <vector>

#include "checker/agenda.h"
#include "evidence/shrinking/shrinker.h"
#include "support/stopwatch.h"

namespace isoproof {

class CounterexampleFinder {
 public:
  CounterexampleFinder(const Subject& subject, const CheckOptions& options)
      : subject_(subject), options_(options) {}

  // Also tells on_result of each.
  void complete(std::vector<Answer*> answers);

 private:
  struct Known {
    Guarantee guarantee;
    Counterexample counterexample;
  };

  void add_counterexamples(Answer& answer, const Deadline& budget);
  Counterexample find_first(const Answer& answer, const Deadline& budget) const;
  void shorten(Result& result, const Shrinker& shrinker);
  void argue(Result& result, const Deadline& budget);
  void argue_and_try_weaker(Result& result, const Deadline& budget);
  bool is_any_violated(const Guarantee& guarantee, bool stronger) const;
  CheckOptions until(const Deadline& deadline) const;
  Deadline at_least(double seconds, const Deadline& budget, std::size_t length) const;

  const Subject& subject_;
  const CheckOptions& options_;
  double lifetime_ = 0;
  const Stopwatch age_{lifetime_};
  // Of that age, what went into evidence.
  double spent_ = 0;
  Deadline overdraft_;
  std::vector<Guarantee> violated_;
  // The shortest first.
  std::vector<Known> known_;
  std::vector<Guarantee> searched_for_shorter_;
  // The sets that no proof was found for.
  std::vector<std::vector<TxnId>> unproved_;
};

}  // namespace isoproof
