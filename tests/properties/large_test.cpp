// Histories that brute force cannot reach.
#include <gtest/gtest.h>

#include <cstdlib>

#include "frontend/formats/formats.h"
#include "tests/histories/cases.h"
#include "tests/histories/random_settings.h"
#include "tests/properties/evidence.h"

namespace isoproof::tests {
namespace {

// Checked near the store's level, since far above it the first few transactions decide.
std::pair<History, Guarantee> mutated_history(Dice& dice, const GenerateOptions& settings) {
  Draft draft = Draft::of(generate_history(settings));
  for (std::size_t count = dice.below(4); count > 0; --count) mutate(draft, dice);
  assign_levels(draft, dice);
  Guarantee guarantee{{settings.level}};
  if (dice.one_in(3)) guarantee = {{dice.pick(standard_levels())}};
  if (dice.one_in(6)) guarantee = random_combination(dice);
  return {draft.build(), guarantee};
}

TEST(Differential, TheEnginesAgree) {
  for_rounds(40, 1, [](Dice& dice) {
    GenerateOptions settings =
        random_settings(dice, dice.pick(standard_levels()), dice.between(100, 300));
    // Plain Z3 weighs every pair of a key's writers, in every session's execution.
    settings.keys = settings.transactions / dice.between(2, 4);
    settings.operations = dice.between(2, 4);
    settings.sessions = dice.between(2, 4);
    settings.skew = 0;
    settings.hot_key = settings.omit_sessions = false;
    const auto [history, guarantee] = mutated_history(dice, settings);
    EXPECT_TRUE(
        is_proven(history, check(history, guarantee), holds(history, guarantee, {Engine::plain})))
        << recipe(history, guarantee);
    return !HasFailure();
  });
}

// Evidence that stands needs no second opinion, so this can try many more.
TEST(Differential, EitherVerdictIsProven) {
  for_rounds(1000, 2, [](Dice& dice) {
    const Level store = dice.pick(standard_levels());
    const auto [history, guarantee] =
        mutated_history(dice, random_settings(dice, store, dice.between(8, 120)));
    const CheckOptions options = random_options(dice);
    const Result result = check(history, guarantee, options);
    EXPECT_TRUE(is_proven(history, result, result.verdict == Verdict::holds))
        << recipe(history, guarantee, options);
    return !HasFailure();
  });
}

TEST(Generated, HistoriesHoldAtTheirLevel) {
  for_rounds(15, 3, [](Dice& dice) {
    for (const Level level : standard_levels()) {
      const History history = generate_history(random_settings(dice, level, 300));
      EXPECT_TRUE(is_proven(history, check(history, Guarantee{{level}}), true))
          << recipe(history, {{level}});
    }
    return !HasFailure();
  });
}

TEST(Generated, WeakStoresFailStrongerLevels) {
  const std::vector<std::pair<std::string, std::string>> stores_and_levels{
      {"ru", "rc"},         {"rc", "ra"},
      {"rc", "rmw"},        {"rc", "mr"},
      {"ra", "psi"},        {"rc", "mav"},
      {"mav", "ra"},        {"rc", "cs"},
      {"cs", "rr"},         {"ra", "strong-session-read-atomic"},
      {"ra", "tcc"},        {"psi", "si"},
      {"si", "ser"},        {"strong-si", "ser"},
      {"tcc", "prefix"},    {"prefix", "si"},
      {"sequential", "ra"}, {"causal", "sequential"},
      {"rmw", "causal"},    {"mr", "causal"},
      {"wfr", "causal"}};
  for (const auto& [store, level] : stores_and_levels) {
    for (const bool lists : {false, true}) {
      const History history =
          generate_history({.level = *find_level(store), .transactions = 2000, .lists = lists});
      EXPECT_TRUE(is_proven(history, check(history, parse_guarantee(level)), false))
          << store << " at " << level << (lists ? " with lists" : "");
    }
  }
}

TEST(Generated, ALongWeakHistoryIsRefutedByItsOpening) {
  for (const bool lists : {false, true}) {
    const History history = generate_history({.level = Level::read_committed,
                                              .transactions = 20'000,
                                              .lists = lists,
                                              .operations = 4,
                                              .keys = 30});
    for (const Level level : {Level::snapshot_isolation, Level::transactional_causal}) {
      const Result result = check(history, Guarantee{{level}});
      EXPECT_TRUE(is_proven(history, result, false)) << info(level).name;
      EXPECT_EQ(result.decided_by, Method::opening) << info(level).name;
    }
  }
}

TEST(Generated, AWeakerLevelIsFoundInALongHistory) {
  const History history =
      generate_history({.transactions = 5000, .operations = 8, .anomaly = "aborted-read"});
  const Result result =
      check(history, Guarantee{{Level::serializable}}, {.tries_weaker_levels = true});
  ASSERT_NE(result.weaker, nullptr);
  EXPECT_EQ(result.weaker->guarantee, Guarantee{{Level::read_committed}});
  EXPECT_TRUE(is_proven(history, *result.weaker, false));
}

TEST(Generated, APlantedAnomalyIsTheCounterexample) {
  for (const std::string_view anomaly : plantable_anomalies()) {
    const History history = generate_history({.anomaly = std::string(anomaly)});
    const Result result = check(history, Guarantee{{Level::strict_serializable}});
    ASSERT_TRUE(is_proven(history, result, false)) << anomaly;
    for (const TxnId t : result.counterexamples[0].transactions) {
      EXPECT_LT(history.length_in_file(t), GenerateOptions{}.operations) << anomaly;
    }
  }
}

TEST(Generated, TheSmtEngineProvesEitherVerdictOnAThousandTransactions) {
  const History history = generate_history({.level = Level::snapshot_isolation});
  ASSERT_EQ(history.transaction_count(), 1000);
  for (const Level level : {Level::strong_session_snapshot_isolation, Level::serializable}) {
    const Result result = check(history, Guarantee{{level}}, {Engine::smt});
    EXPECT_TRUE(is_proven(history, result, level != Level::serializable));
    EXPECT_EQ(result.statistics.conflicts, 0);
  }
}

TEST(Corpus, EveryRowIsProven) {
  const char* folder = std::getenv("ISOPROOF_CORPUS");
  if (folder == nullptr || *folder == '\0') GTEST_SKIP() << "ISOPROOF_CORPUS names no folder";
  const auto rows = read_table(std::string(folder) + "/expected.tsv");
  ASSERT_GT(rows.size(), 1);
  for (const std::vector<std::string>& row : std::span(rows).subspan(1)) {
    const History history = read_history(std::string(folder) + "/" + row.at(0)).history;
    EXPECT_TRUE(
        is_proven(history, check(history, parse_guarantee(row.at(1))), row.at(2) == "holds"))
        << row[0] << " at " << row[1];
  }
}

}  // namespace
}  // namespace isoproof::tests
