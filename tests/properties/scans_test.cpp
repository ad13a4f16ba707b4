// What is special to scans. The other property tests draw histories with scans too.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <map>
#include <set>

#include "frontend/formats/formats.h"
#include "model/absent_reads.h"
#include "research/brute_force/brute_force.h"
#include "tests/histories/cases.h"
#include "tests/histories/random_settings.h"
#include "tests/properties/evidence.h"

namespace isoproof::tests {
namespace {

testing::AssertionResult is_decided(const History& given, const Guarantee& guarantee, bool holds,
                                    const CheckOptions& options = {}) {
  const History history = with_reads_needed(given, {&guarantee, 1}).value_or(given);
  return is_proven(history, check(history, guarantee, options), holds);
}

TEST(Scans, BothEnginesGiveEachLabel) {
  for (const Case& known : scan_cases()) {
    for (const auto& [guarantee, expected] : known.labels) {
      ASSERT_TRUE(is_decided(known.history, guarantee, expected))
          << known.name << ": " << recipe(known.history, guarantee);
      ASSERT_EQ(holds(known.history, guarantee, {Engine::smt}), expected)
          << known.name << ": " << recipe(known.history, guarantee, {Engine::smt});
    }
  }
}

TEST(Scans, LeavingOutKeysThatNeverMatchChangesNoVerdict) {
  for_rounds(1000, 40, [](Dice& dice) {
    const History history = small_scan_history(dice);
    const History whole = with_every_read(history);
    for (const Guarantee& guarantee : levels_and_combinations(dice, 8)) {
      const CheckOptions options = random_options(dice);
      EXPECT_TRUE(is_decided(history, guarantee,
                             search_by_brute_force(whole, guarantee).has_value(), options))
          << recipe(history, guarantee, options);
    }
    return !HasFailure();
  });
}

std::set<KeyId> keys_that_could_match(const History& history, const Query& query) {
  std::set<KeyId> keys;
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (op.is_write() && query.covers(history.datum(op.key())) &&
        query.matches(history.datum(op.value())))
      keys.insert(op.key());
  }
  return keys;
}

// Narrow conditions are looked up by value, and others by key.
TEST(Scans, ReadEachKeyThatCouldHaveMatched) {
  for_rounds(100, 41, [](Dice& dice) {
    const bool has_tables = dice.one_in(2);
    std::string text;
    for (std::size_t count = 0; count < 60; ++count) {
      const std::string key = dice.one_in(4) ? fmt::format(R"("k\t{}")", dice.below(9))
                                             : std::to_string(dice.below(40));
      const std::size_t from = dice.below(40);
      const std::size_t min = dice.below(100);
      text += fmt::format(R"({{"ops":[["w",{},{}],)",
                          has_tables ? fmt::format("[{},{}]", dice.below(2), key) : key,
                          dice.below(100));
      text += fmt::format(
          R"(["scan",{{"table":{},"from":{},"to":{},"values":{{"min":{},"max":{}}}}},[]]]}})"
          "\n",
          has_tables ? "1" : "null", from,
          dice.one_in(2) ? R"("k\t5")" : std::to_string(from + dice.below(30)), min,
          min + dice.below(dice.one_in(2) ? 5 : 100));
    }
    const History history = history_of(text);
    for (const OpId scan : history.scans()) {
      std::set<KeyId> read;
      for (const OpId o : history.reads_of_scan(scan)) read.insert(history.op(o).key());
      EXPECT_EQ(read, keys_that_could_match(history, history.query(scan)))
          << to_json(history.query(scan)) << " in\n"
          << text;
    }
    return !HasFailure();
  });
}

GenerateOptions scan_settings(Dice& dice, Level level, std::size_t transactions) {
  GenerateOptions options = random_settings(dice, level, transactions);
  options.lists = false;
  options.scans = true;
  options.scan_width = dice.between(1, 10);
  options.keys = *options.keys + transactions / 4;
  options.skew = 0;
  options.hot_key = false;
  return options;
}

TEST(Scans, StoresKeepTheirLevels) {
  for_rounds(5, 42, [](Dice& dice) {
    for (const Level level : standard_levels()) {
      const History history = generate_history(scan_settings(dice, level, 100));
      const CheckOptions options = random_options(dice);
      EXPECT_TRUE(is_decided(history, {{level}}, true, options))
          << recipe(history, {{level}}, options);
    }
    return !HasFailure();
  });
}

TEST(Scans, EitherVerdictIsProven) {
  for_rounds(300, 43, [](Dice& dice) {
    const History history =
        generate_history(scan_settings(dice, dice.pick(standard_levels()), dice.between(8, 40)));
    const Guarantee guarantee{{dice.pick(standard_levels())}};
    const CheckOptions options = random_options(dice);
    const Result result = check(history, guarantee, options);
    EXPECT_TRUE(is_proven(history, result, result.verdict == Verdict::holds))
        << recipe(history, guarantee, options);
    return !HasFailure();
  });
}

TEST(Scans, ARepeatableReadStoreHasPhantoms) {
  const History history =
      generate_history({.level = Level::repeatable_read, .transactions = 2000, .scans = true});
  EXPECT_TRUE(is_decided(history, {{Level::repeatable_read}}, true));
  EXPECT_TRUE(is_decided(history, {{Level::serializable}}, false));
}

TEST(Scans, RecordedHistoriesGetTheirLabels) {
  const char* corpus = std::getenv("ISOPROOF_CORPUS");
  const std::string folder = std::string(corpus == nullptr ? "" : corpus) + "/../scans/";
  if (corpus == nullptr || *corpus == '\0' || !std::filesystem::exists(folder))
    GTEST_SKIP() << "there is no folder scans beside ISOPROOF_CORPUS";
  const auto rows = read_table(folder + "expected.tsv");
  ASSERT_GT(rows.size(), 1);
  for (const std::vector<std::string>& row : std::span(rows).subspan(1)) {
    EXPECT_TRUE(is_decided(read_history(folder + row.at(0)).history, parse_guarantee(row.at(1)),
                           row.at(2) == "holds"))
        << row[0] << " at " << row[1];
  }
}

}  // namespace
}  // namespace isoproof::tests
