// Shapes that random histories seldom take.
#include <gtest/gtest.h>

#include <string>

#include "checker/check.h"
#include "frontend/generate/generate.h"
#include "tests/histories/draft.h"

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
