#include "evidence/shrinking/weaker_violation.h"

#include <algorithm>

#include "checker/helper_levels.h"
#include "checker/methods.h"
#include "evidence/shrinking/shrinker.h"
#include "kernel/carry_over.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::evidence;

// The weakest first. Where reads are not tested, only lists can break a level.
std::vector<Guarantee> weaker_levels(const Guarantee& guarantee, bool has_lists) {
  std::vector<Guarantee> weaker;
  for (const Level level : standard_levels()) {
    const Guarantee other{{level}};
    if (!is_fine_grained(level) && serves(guarantee, other) && !serves(other, guarantee) &&
        (has_lists || demands_of(other).has_any({Demand::preread, Demand::everyone_preread})))
      weaker.push_back(other);
  }
  std::ranges::stable_sort(weaker, {}, strength_of);
  return weaker;
}

}  // namespace

std::optional<Result> find_weaker_violation(const Subject& subject, const Guarantee& violated,
                                            const std::vector<TxnId>& members,
                                            const CheckOptions& options, double seconds) {
  std::optional<Result> found;
  // Those that are weaker than the one found, or unrelated to it.
  std::vector<Guarantee> levels = weaker_levels(violated, subject.sources().has_lists());
  CheckOptions hurried = options;
  const auto try_levels = [&](const std::vector<TxnId>& part) {
    for (auto level = levels.begin(); level != levels.end() && !part.empty(); ++level) {
      if (!violations_carry_over(subject.history(), *level) &&
          part.size() < subject.history().transaction_count())
        continue;
      const Shrinker shrinker(subject, *level, part.size() <= kProbedAtOnce ? options : hurried);
      std::optional<Refutation> refutation = shrinker.refute(part, solver::Effort::probe);
      if (!refutation) continue;
      Counterexample counterexample = shrinker.shrink(*std::move(refutation));
      if (!counterexample.minimal) continue;
      found = Result{*level, Verdict::violated, "", nullptr, {std::move(counterexample)}};
      return void(levels.erase(level, levels.end()));
    }
  };
  try {
    if (members.size() <= kProbedAtOnce) try_levels(members);
    hurried.deadline = options.deadline.within(seconds);
    try_levels(opening_of(subject));
    try_levels(subject.history().transactions().to_vector());
  } catch (const Stopped&) {
    // It was not quick to learn.
  }
  return found;
}

}  // namespace isoproof
