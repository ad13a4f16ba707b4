#include <gtest/gtest.h>
#include <isoproof/isoproof.h>

namespace {

using isoproof::append, isoproof::read, isoproof::read_list, isoproof::write;
using isoproof::History, isoproof::Result, isoproof::Status, isoproof::Verdict;
using Ids = std::vector<std::string>;

const std::string kBank = ISOPROOF_SOURCE_DIR "/tests/cases/classic/bank-write-skew.jsonl";

TEST(Api, GivesAWitness) {
  const History history({{.ops = {read_list("log", {0, "b"}), read("x", nullptr)}},
                         {.ops = {append("log", 0), append("log", "b")}}});
  const Result result = history.check("SER");
  EXPECT_TRUE(result.holds());
  EXPECT_EQ(result.witness, (std::vector<Ids>{{"t2", "t1"}}));
}

TEST(Api, ExplainsAViolationInAFile) {
  const Result result = History::from_file(kBank).check("serializable");
  EXPECT_EQ(result.verdict, Verdict::violated);
  EXPECT_EQ(result.counterexample, (Ids{"t1", "t2"}));
  EXPECT_TRUE(result.minimal);
  EXPECT_FALSE(result.decided_by.empty());
  for (const char* part : {"serializable is violated", "write-skew", "w(savings, -10)"}) {
    EXPECT_NE(result.explanation.find(part), std::string::npos) << result.explanation;
  }
}

TEST(Api, HonoursOutcomes) {
  const auto read_committed = [](Status status) {
    return History({{.status = status, .ops = {write(1, 1)}}, {.ops = {read(1, 1)}}})
        .check("read-committed");
  };
  EXPECT_TRUE(read_committed(Status::unknown).holds());
  EXPECT_EQ(read_committed(Status::aborted).anomaly, "aborted-read");
}

TEST(Api, HonoursSessionsAndTimes) {
  const History stale({{.session = "s", .start = 0, .end = 1, .ops = {write("x", 1)}},
                       {.session = "s", .start = 2, .end = 3, .ops = {read("x", 0)}}},
                      {{"x", 0}});
  EXPECT_TRUE(stale.check("serializable").holds());
  EXPECT_EQ(stale.check("strong-session-serializable").verdict, Verdict::violated);
  EXPECT_EQ(stale.check("strict-serializable").verdict, Verdict::violated);
}

TEST(Api, ChecksScans) {
  using isoproof::scan;
  const History bookings({{.ops = {scan({.prefix = "room/"}, {}), write("room/ann", 9)}},
                          {.ops = {scan({.prefix = "room/"}, {}), write("room/bo", 9)}}});
  EXPECT_TRUE(bookings.check("snapshot-isolation").holds());
  EXPECT_EQ(bookings.check("serializable").anomaly, "predicate-write-skew");

  const auto finds = [](const isoproof::Query& query) {
    return History({{.ops = {scan(query, {{2, 20}})}}}, {{1, 11}, {2, 20}, {3, 31}})
        .check("rc")
        .holds();
  };
  EXPECT_TRUE(finds({.from = 2, .to = 2}));
  EXPECT_TRUE(finds({.mod = {{2, 0}}}));
  EXPECT_TRUE(finds({.max = 20, .limit = 1, .reverse = true}));
  EXPECT_FALSE(finds({.min = 20}));
  EXPECT_THROW(finds({.mod = {{0, 0}}}), std::exception);
}

TEST(Api, RunningOutOfTimeIsUnknown) {
  const Result result = History::from_file(kBank).check("serializable", 0);
  EXPECT_EQ(result.verdict, Verdict::unknown);
  EXPECT_EQ(result.explanation, "serializable is undecided: timeout.");
}

TEST(Api, PassesOnWarnings) {
  EXPECT_EQ(History::from_text(R"({"sesion": "a", "ops": [["w", 1, 1]]})").warnings().size(), 1);
}

TEST(Api, BadInputThrows) {
  const History plain({{.ops = {write("x", 1)}}});
  EXPECT_THROW(plain.check("no-such-level"), std::runtime_error);
  EXPECT_THROW(plain.check("strict-serializable"), std::runtime_error);
  EXPECT_THROW(History(std::vector<isoproof::Transaction>{}), std::runtime_error);
  EXPECT_THROW(History({{.ops = {write("x", 1), append("x", 2)}}}), std::runtime_error);
  EXPECT_THROW(History({{.ops = {write(nullptr, 1)}}}), std::runtime_error);
  EXPECT_THROW(History::from_file(kBank + ".absent"), std::runtime_error);
  EXPECT_THROW(History::from_text("{"), std::runtime_error);
}

}  // namespace
