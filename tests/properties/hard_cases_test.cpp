// Shapes that random histories seldom take.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <string>

#include "evidence/check.h"
#include "research/generate/generate.h"
#include "tests/histories/draft.h"
#include "tests/properties/evidence.h"

namespace isoproof {
namespace {

using tests::history_of;

TEST(HardCases, AnUnknownOutcomeCannotReadFromALaterWriterOfItsSession) {
  // The last read needs u or v, and v read a value that nobody wrote.
  const History history = history_of(R"(
{"id": "u", "session": "a", "status": "unknown", "ops": [["r", "x", 1], ["w", "y", 5]]}
{"id": "t", "session": "a", "ops": [["w", "x", 1]]}
{"id": "v", "session": "b", "status": "unknown", "ops": [["r", "z", 9], ["w", "y", 5]]}
{"id": "reader", "session": "c", "ops": [["r", "y", 5]]})");
  for (const Engine engine : {Engine::automatic, Engine::smt}) {
    EXPECT_EQ(check(history, {{Level::read_committed}}, {engine}).verdict, Verdict::holds);
    EXPECT_EQ(check(history, {{Level::writes_follow_reads}}, {engine}).verdict, Verdict::violated);
  }
}

TEST(HardCases, ACommitTestBesideASessionTestDoesNotImplyCausal) {
  // Each session's execution may leave the other's read unexplained.
  const History history = history_of(R"(
{"session": "a", "ops": [["r", "x", 1], ["w", "y", 1]]}
{"session": "b", "ops": [["r", "y", 1], ["w", "x", 1]]})");
  const std::vector<Result> results =
      check(history, std::vector{parse_guarantee("causal+read-uncommitted+monotonic-writes"),
                                 parse_guarantee("sequential+read-my-writes")});
  EXPECT_TRUE(tests::is_proven(history, results.at(0), false));
  EXPECT_TRUE(tests::is_proven(history, results.at(1), true));
}

// A search that took a round, or a pass, for each operation would not end.
TEST(HardCases, AWideFracturedReadOfRepeatedValuesIsStrippedToTwoReads) {
  constexpr int kWidth = 5000;
  std::string writes;
  std::string reads;
  for (int key = 0; key < kWidth; ++key) {
    writes += fmt::format(R"(["w", {}, 1],)", key);
    reads += fmt::format(R"(["r", {}, {}],)", key, key == kWidth / 2 ? "null" : "1");
  }
  const History history = history_of(
      fmt::format("{{\"ops\": [{0}]}}\n{{\"ops\": [{0}]}}\n{{\"ops\": [{1}]}}", writes, reads));
  for (const char* level : {"read-atomic", "psi", "transactional-causal", "serializable"}) {
    const Result result = check(history, parse_guarantee(level));
    ASSERT_EQ(result.verdict, Verdict::violated) << level;
    EXPECT_EQ(result.counterexamples.front().operations.size(), 6U) << level;
    EXPECT_LT(result.statistics.conflicts, 10U) << level;
  }
}

TEST(HardCases, RealTimeLendsItsWitnessToSessionOrder) {
  const History history = generate_history({.transactions = 1000, .values = 3});
  EXPECT_TRUE(
      tests::is_proven(history, check(history, {{Level::strong_session_serializable}}), true));
  const History overlapping = history_of(R"(
{"session": "a", "start": 0, "end": 9, "ops": [["w", "x", 1]]}
{"session": "a", "start": 9, "end": 10, "ops": [["r", "x", null]]})");
  const std::vector<Result> results =
      check(overlapping, std::vector<Guarantee>{{{Level::strict_serializable}},
                                                {{Level::strong_session_serializable}}});
  EXPECT_TRUE(tests::is_proven(overlapping, results.at(0), true));
  EXPECT_TRUE(tests::is_proven(overlapping, results.at(1), false));
}

TEST(HardCases, ThousandsOfAppendsToOneKeyAreStrippedAsOne) {
  constexpr int kAppends = 3000;
  std::string appends;
  std::string seen;
  for (int i = 1; i < kAppends; ++i) {
    appends += R"(["append", "x", )" + std::to_string(i) + "], ";
    seen += (i > 1 ? ", " : "") + std::to_string(i);
  }
  const History history =
      history_of(R"({"ops": [)" + appends + R"(["append", "x", 0], ["w", "y", 1]]})" + "\n" +
                 R"({"ops": [["r", "x", [)" + seen + "]]]}");
  const Result result = check(history, {{Level::read_committed}});
  ASSERT_EQ(result.verdict, Verdict::violated);
  // The appends and the read, without the write of y.
  EXPECT_EQ(result.counterexamples.front().operations.size(), kAppends + 1U);
}

TEST(HardCases, StaleReadersOfHeavilyRepeatedValuesFindTheirPlace) {
  const History history = generate_history({.level = Level::serializable,
                                            .transactions = 300,
                                            .seed = 24685172,
                                            .sessions = 3,
                                            .operations = 6,
                                            .keys = 27,
                                            .skew = 1,
                                            .hot_key = true,
                                            .values = 3,
                                            .lag = 15});
  for (const Level level : {Level::serializable, Level::snapshot_isolation}) {
    EXPECT_EQ(check(history, {{level}}).verdict, Verdict::holds) << info(level).name;
  }
}

TEST(HardCases, SessionsOfALongHistoryGetExecutionsOfTheirOwn) {
  const History history =
      generate_history({.level = Level::parallel_snapshot_isolation, .transactions = 4000});
  const Result result = check(history, {{Level::causal}});
  ASSERT_EQ(result.verdict, Verdict::holds);
  EXPECT_GT(result.witness->parts.size(), 1U);
}

}  // namespace
}  // namespace isoproof
