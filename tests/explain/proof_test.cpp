#include <gtest/gtest.h>

#include "checker/likely_order.h"
#include "checker/refinement_loop.h"
#include "evidence/argument/failing_execution.h"
#include "evidence/check.h"
#include "model/sub_history.h"
#include "tests/explain/audit.h"
#include "tests/histories/cases.h"
#include "tests/histories/random_settings.h"

namespace isoproof::tests {
namespace {

using namespace proving;

bool is_general(const Explanation& explanation) { return explanation.anomaly == "no-valid-order"; }

void expect_proof(const History& history, const Guarantee& guarantee) {
  const Sources sources(history, {});
  const std::optional<Failure> failure = find_failure(sources, guarantee, {});
  if (!failure) FAIL() << "no execution fails";
  const Clauses clauses = restate(failure->encoding);
  const std::optional<Proof> proof = find_proof(clauses, {});
  if (!proof) FAIL() << "no proof";
  EXPECT_EQ(audit_proof(clauses, *proof), "");
}

// A clause that claims too much would, sooner or later, refute an execution that exists.
void expect_no_proof(const History& history, const Guarantee& guarantee) {
  const Sources sources(history, {});
  for (const SessionId session : history.sessions()) {
    const std::span tested(&session, guarantee.per_session() ? 1 : 0);
    Encoding encoding = encode(sources, likely_order(sources, {}), guarantee, tested, {});
    if (refine_fully(encoding, Engine::automatic, {})) continue;
    EXPECT_FALSE(find_proof(restate(encoding), {}).has_value());
    if (tested.empty()) return;
  }
}

void expect_explained(const History& history, const Guarantee& guarantee,
                      const Counterexample& counterexample) {
  const Explanation explanation = explain(history, guarantee, counterexample);
  EXPECT_EQ(audit_explanation(history, counterexample, explanation), "") << text_of(explanation);
  if (counterexample.transactions.size() > 8) return;
  EXPECT_FALSE(is_general(explanation));
  const SubHistories parts(history);
  expect_proof(parts.of(counterexample.transactions, counterexample.operations).history, guarantee);
}

// Returns how many guarantees were violated.
std::size_t expect_sound(const History& history, const std::vector<Guarantee>& guarantees) {
  std::size_t violated = 0;
  for (const Result& result : check(history, guarantees)) {
    const Guarantee& guarantee = result.guarantee;
    EXPECT_NE(result.verdict, Verdict::unknown) << result.reason;
    if (result.verdict == Verdict::violated) {
      ++violated;
      expect_explained(history, guarantee, result.counterexamples.front());
    } else if (history.transaction_count() <= 8) {
      expect_no_proof(history, guarantee);
    }
    if (!testing::Test::HasFailure()) continue;
    ADD_FAILURE() << flags_of(guarantee) << "\n" << lines_of(history);
    break;
  }
  return violated;
}

TEST(Proofs, OfEveryLabelledCase) {
  for (const Case& c : all_cases()) {
    std::vector<Guarantee> guarantees;
    std::size_t violated = 0;
    for (const Label& label : c.labels) {
      guarantees.push_back(label.guarantee);
      violated += label.holds ? 0 : 1;
    }
    ASSERT_EQ(expect_sound(c.history, guarantees), violated) << c.name;
  }
}

TEST(Proofs, OfSmallRandomHistories) {
  std::size_t violated = 0;
  for_rounds(400, 71, [&](Dice& dice) {
    violated += expect_sound(any_small_history(dice, 6), levels_and_combinations(dice, 6));
    return !HasFailure();
  });
  EXPECT_GT(violated, 1000U);
}

// A counterexample whose shrinking was cut short still has everything in it.
TEST(Proofs, OfCounterexamplesThatAreNotMinimal) {
  for_rounds(300, 72, [&](Dice& dice) {
    const History history = any_small_history(dice, 6);
    Counterexample everything{.minimal = false};
    for (const TxnId t : history.transactions()) everything.transactions.push_back(t);
    for (const OpId o : ids<OpId>(history.operation_count())) everything.operations.push_back(o);
    for (const Guarantee& guarantee : levels_and_combinations(dice, 6)) {
      if (holds(history, guarantee)) continue;
      expect_explained(history, guarantee, everything);
      if (!HasFailure()) continue;
      ADD_FAILURE() << flags_of(guarantee) << "\n" << lines_of(history);
      return false;
    }
    return true;
  });
}

TEST(Proofs, OfSimulatedStores) {
  std::size_t violated = 0;
  for_rounds(60, 73, [&](Dice& dice) {
    const GenerateOptions settings = random_settings(dice, dice.pick(standard_levels()), 30);
    std::vector<Guarantee> guarantees;
    for (const Level level : standard_levels()) guarantees.push_back({{level}});
    violated += expect_sound(generate_history(settings), guarantees);
    return !HasFailure();
  });
  EXPECT_GT(violated, 50U);
}

// Every writer of a repeated value is a member, so these counterexamples are large.
TEST(Proofs, OfLaggingRegistersWithFewValues) {
  const Guarantee guarantee{{Level::strict_serializable}};
  std::size_t large = 0;
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    const History history = generate_history({.level = Level::serializable,
                                              .transactions = 300,
                                              .seed = seed,
                                              .sessions = 6,
                                              .operations = 2,
                                              .keys = 1,
                                              .values = 5,
                                              .lag = 3});
    const Result result = check(history, guarantee);
    if (result.verdict == Verdict::holds) continue;
    const Counterexample& counterexample = result.counterexamples.at(0);
    const Explanation explanation = explain(history, guarantee, counterexample);
    EXPECT_EQ(audit_explanation(history, counterexample, explanation), "") << text_of(explanation);
    large += counterexample.transactions.size() > 40 && !is_general(explanation) ? 1 : 0;
  }
  EXPECT_GT(large, 0U);
}

TEST(Proofs, TheAuditRejectsAForgedStep) {
  const Sources sources(classic("no-forced-cycle"), {});
  const Encoding encoding =
      encode(sources, likely_order(sources, {}), {{Level::serializable}}, {}, {});
  const Clauses clauses = restate(encoding);
  const Proof proof = find_proof(clauses, {}).value_or(Proof{});
  ASSERT_EQ(audit_proof(clauses, proof), "");
  for (const StepId id : steps_under(proof, proof.root)) {
    Proof forged = proof;
    forged.steps[id].fact = opposite(forged.steps[id].fact);
    EXPECT_NE(audit_proof(clauses, forged), "");
  }
  Proof partial = proof;
  partial.root.cases.pop_back();
  EXPECT_NE(audit_proof(clauses, partial), "");
}

}  // namespace
}  // namespace isoproof::tests
