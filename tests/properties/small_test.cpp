// Both engines against labels and brute force. A call to Z3 costs milliseconds however small the
// problem, so the smt engine gets fewer histories.
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <fstream>

#include "encodings/sources.h"
#include "kernel/replay.h"
#include "research/brute_force/brute_force.h"
#include "tests/histories/cases.h"
#include "tests/histories/random_history.h"
#include "tests/properties/evidence.h"

namespace isoproof::tests {
namespace {

bool brute_force(const History& history, const Guarantee& guarantee) {
  return search_by_brute_force(history, guarantee).has_value();
}

void compare_with_brute_force(const History& history, const Guarantee& guarantee,
                              const CheckOptions& options = {}) {
  EXPECT_TRUE(
      is_proven(history, check(history, guarantee, options), brute_force(history, guarantee)))
      << recipe(history, guarantee, options);
}

TEST(Labels, TheDefaultEngineProvesEachOne) {
  for (const Case& known : all_cases()) {
    for (const Label& label : known.labels) {
      ASSERT_TRUE(is_proven(known.history, check(known.history, label.guarantee), label.holds))
          << known.name << ": " << recipe(known.history, label.guarantee);
    }
  }
}

TEST(Labels, TheSmtEngineAndPlainZ3GiveEachOne) {
  for (const Case& known : all_cases()) {
    for (const Label& label : known.labels) {
      // Where it is violated, the default engine's test has heard plain Z3.
      ASSERT_TRUE(!label.holds || holds(known.history, label.guarantee, {Engine::plain}))
          << known.name << ": " << recipe(known.history, label.guarantee);
      ASSERT_EQ(holds(known.history, label.guarantee, {Engine::smt}), label.holds)
          << known.name << ": " << recipe(known.history, label.guarantee, {Engine::smt});
    }
  }
}

TEST(BruteForce, AgreesWithTheDefaultEngine) {
  for_rounds(2000, 1, [](Dice& dice) {
    const History history = any_small_history(dice, dice.one_in(20) ? 6 : 5);
    for (const Guarantee& guarantee : levels_and_combinations(dice, 8)) {
      compare_with_brute_force(history, guarantee, random_options(dice));
    }
    return !HasFailure();
  });
}

TEST(BruteForce, AgreesWithTheSmtEngine) {
  for_rounds(2000, 2, [](Dice& dice) {
    const History history = any_small_history(dice);
    const std::vector<Guarantee> guarantees = levels_and_combinations(dice, 8);
    const Guarantee& guarantee = dice.pick(guarantees);
    if (dice.one_in(10)) {
      compare_with_brute_force(history, guarantee, {Engine::smt});
    } else {
      EXPECT_EQ(holds(history, guarantee, {Engine::smt}), brute_force(history, guarantee))
          << recipe(history, guarantee, {Engine::smt});
    }
    return !HasFailure();
  });
}

// Only search refutes this case, and it is too large for the other tests.
TEST(BruteForce, AgreesWhereNoCycleIsForced) {
  for_rounds(20, 3, [](Dice& dice) {
    Draft draft = Draft::of(classic("no-forced-cycle"));
    mutate(draft, dice);
    if (draft.transactions.size() > 8) return true;
    const Level level = dice.pick(std::array{Level::serializable, Level::snapshot_isolation,
                                             Level::prefix, Level::parallel_snapshot_isolation});
    compare_with_brute_force(draft.build(), {{level}}, random_options(dice));
    return !HasFailure();
  });
}

TEST(BruteForce, AgreesWhenGuaranteesShareTheirWork) {
  for_rounds(1000, 4, [](Dice& dice) {
    const History history = any_small_history(dice);
    std::vector<Guarantee> guarantees = levels_and_combinations(dice, 6);
    for (Guarantee& guarantee : guarantees) std::swap(guarantee, dice.pick(guarantees));
    guarantees.resize(dice.between(2, guarantees.size()));
    const CheckOptions options = random_options(dice);
    const std::vector<Result> results = check(history, guarantees, options);
    EXPECT_EQ(results.size(), guarantees.size());
    std::string all;
    for (const Guarantee& guarantee : guarantees) all += flags_of(guarantee) + " ";
    for (std::size_t i = 0; i < results.size(); ++i) {
      EXPECT_EQ(results[i].guarantee, guarantees.at(i));
      EXPECT_LE(results[i].counterexamples.size(), options.max_counterexamples);
      EXPECT_TRUE(is_proven(history, results[i], brute_force(history, guarantees[i])))
          << "among " << all << "\n"
          << recipe(history, guarantees[i], options);
    }
    return !HasFailure();
  });
}

TEST(Counterexamples, SeparateAnomaliesAreAllFound) {
  Draft draft;
  for (std::size_t key = 0; key < 3; ++key) {
    draft.keys.emplace_back();
    for (const int value : {1, 2}) {
      draft.transactions.push_back({.ops = {{false, key, {0}}, {true, key, {value}}}});
    }
  }
  const History history = draft.build();
  for (const Engine engine : {Engine::automatic, Engine::smt}) {
    const Result result = check(history, Guarantee{{Level::snapshot_isolation}},
                                {.engine = engine, .max_counterexamples = 5});
    EXPECT_TRUE(is_proven(history, result, false));
    EXPECT_EQ(result.counterexamples.size(), 3);
  }
}

std::string answer_of(const std::string& program, const std::string& problem) {
  const std::string path = testing::TempDir() + "isoproof-" + std::to_string(getpid()) + ".smt2";
  std::ofstream(path) << problem;
  std::array<char, 256> line{};
  if (FILE* output = popen((program + " '" + path + "'").c_str(), "r")) {
    if (std::fgets(line.data(), line.size(), output) == nullptr) line = {};
    pclose(output);
  }
  std::remove(path.c_str());
  return line.data();
}

void expect_right_answers_from(const std::string& program) {
  if (std::system(("command -v " + program + " >/dev/null").c_str()) != 0)
    GTEST_SKIP() << program << " is not installed";
  for_rounds(3, 5, [&](Dice& dice) {
    for (const Guarantee& guarantee : levels_and_combinations(dice, 8)) {
      const History history = any_small_history(dice);
      EXPECT_EQ(answer_of(program, to_smtlib(history, guarantee)),
                brute_force(history, guarantee) ? "sat\n" : "unsat\n")
          << recipe(history, guarantee, {Engine::smt});
    }
    return !testing::Test::HasFailure();
  });
}

TEST(BruteForce, AgreesWithTheZ3Program) { expect_right_answers_from("z3"); }

TEST(BruteForce, AgreesWithCvc5) { expect_right_answers_from("cvc5"); }

TEST(Replay, PassingTogetherIsPassingEach) {
  std::size_t passed = 0;
  std::size_t failed = 0;
  for_rounds(3000, 41, [&](Dice& dice) {
    const History history = any_small_history(dice);
    std::vector<Guarantee> guarantees;
    for (std::size_t count = dice.between(2, 5); count > 0; --count)
      guarantees.push_back({{dice.pick(standard_levels())}});
    if (!history.has_times() && std::ranges::any_of(guarantees, &Guarantee::needs_real_time))
      return true;
    const Result first = check(history, guarantees[0]);
    if (first.verdict != Verdict::holds) return true;
    const bool passes_each = std::ranges::all_of(guarantees, [&](const Guarantee& guarantee) {
      return !replay(history, guarantee, *first.witness);
    });
    const bool together = passes_together(history, guarantees, *first.witness);
    // Levels may each need their own choice among the writers of a repeated value.
    if (together || !Sources(history, {}).has_ambiguous_reads()) {
      EXPECT_EQ(together, passes_each) << recipe(history, guarantees[0]);
    }
    ++(together ? passed : failed);
    return !HasFailure();
  });
  EXPECT_GT(passed, 20U);
  EXPECT_GT(failed, 20U);
}

}  // namespace
}  // namespace isoproof::tests
