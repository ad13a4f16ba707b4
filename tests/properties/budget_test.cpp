// The verdict comes first: no limit on the evidence changes it.
#include <gtest/gtest.h>

#include "evidence/argument/confirm.h"
#include "research/generate/generate.h"
#include "tests/properties/evidence.h"

namespace isoproof::tests {
namespace {

// Its smallest counterexamples have dozens of transactions, and no short argument.
History hard_to_shrink() {
  return generate_history({.level = Level::parallel_snapshot_isolation,
                           .transactions = 60,
                           .seed = 12,
                           .sessions = 8,
                           .keys = 6,
                           .values = 3,
                           .omit_times = true});
}

TEST(Budget, AViolationStandsWithNoTimeForEvidence) {
  const History history = hard_to_shrink();
  const Guarantee guarantee{{Level::strong_session_serializable}};
  const Result result = check(history, guarantee, {.evidence_seconds = 0});
  ASSERT_EQ(result.verdict, Verdict::violated) << result.reason;
  const Counterexample& found = result.counterexamples.at(0);
  EXPECT_FALSE(found.minimal);
  EXPECT_EQ(found.confirmed_by(), std::vector<std::string>{"kernel"});
  EXPECT_FALSE(holds(SubHistories(history).of(found.transactions).history, guarantee));
}

TEST(Budget, WhereverShrinkingStopsItHasACounterexample) {
  for_rounds(12, 61, [](Dice& dice) {
    const History history = generate_history({.level = Level::read_committed,
                                              .transactions = 40,
                                              .seed = dice.below(1000000),
                                              .sessions = 4,
                                              .keys = 5,
                                              .values = 3});
    const Guarantee guarantee{{Level::strong_session_snapshot_isolation}};
    const bool expected = holds(history, guarantee);
    for (const double seconds : {0.0, 0.001, 0.01}) {
      const Result result = check(history, guarantee, {.evidence_seconds = seconds});
      EXPECT_EQ(result.verdict, expected ? Verdict::holds : Verdict::violated) << result.reason;
      for (const Counterexample& found : result.counterexamples) {
        EXPECT_FALSE(found.confirmed_by().empty());
        EXPECT_FALSE(holds(SubHistories(history).of(found.transactions, found.operations).history,
                           guarantee));
      }
    }
    return !HasFailure();
  });
}

TEST(Budget, AnExecutionOfACounterexampleIsNeverPassedOver) {
  const History history = generate_history({.transactions = 5});
  Counterexample bogus{history.transactions().to_vector()};
  EXPECT_THROW(confirm(SubHistories(history), {{Level::serializable}}, bogus, {}, {}),
               Disagreement);
}

TEST(Budget, TheVerdictIsToldBeforeItsCounterexample) {
  std::vector<std::size_t> told;
  CheckOptions options{.evidence_seconds = 0.01};
  options.on_result = [&](std::size_t, const Result& result) {
    EXPECT_EQ(result.verdict, Verdict::violated);
    told.push_back(result.counterexamples.size());
  };
  check(hard_to_shrink(), {{Level::strong_session_serializable}}, options);
  EXPECT_EQ(told, (std::vector<std::size_t>{0, 1}));
}

}  // namespace
}  // namespace isoproof::tests
