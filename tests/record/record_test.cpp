// Everything that needs no server.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <csignal>
#include <set>

#include "frontend/record/recorder.h"
#include "support/errors.h"
#include "tests/record/process.h"
#include "tests/record/recorded.h"

namespace isoproof {
namespace {

using Settings = std::map<std::string, std::string>;

TEST(Url, SplitsIntoSettings) {
  const Settings full{{"user", "a b"},   {"password", "p@s:#/"}, {"host", "db.invalid"},
                      {"port", "15432"}, {"dbname", "app"},      {"sslmode", "require"}};
  EXPECT_EQ(parse_url("Postgres://a%20b:p@s:#%2f@db.invalid:15432/app?sslmode=require").settings,
            full);
  EXPECT_EQ(parse_url("mariadb://[::1]:1").settings, (Settings{{"host", "::1"}, {"port", "1"}}));
  EXPECT_EQ(parse_url("postgresql:///?host=/folder").settings, (Settings{{"host", "/folder"}}));
  EXPECT_EQ(parse_url("postgresql://a.invalid:1,[::1],b.invalid:3").settings,
            (Settings{{"host", "a.invalid,::1,b.invalid"}, {"port", "1,,3"}}));
  EXPECT_EQ(parse_url("sqlite:a.db").file, "a.db");
  EXPECT_EQ(parse_url("sqlite:///folder/a.db").file, "/folder/a.db");
  for (const char* text : {"sqlite:", "sqlite://", "sqlite::memory:"}) {
    EXPECT_EQ(parse_url(text).file, "");
  }
}

TEST(Url, RefusesWithTheCauseAndWithoutThePassword) {
  const Settings causes{{"postgresql:", "no default"},
                        {"postgresql://", "no default"},
                        {"postgresql:///app?host=", "no default"},
                        {"postgresql://u:hunter@/app", "no default"},
                        {"postgresql://u:hunter@:1/app", "no default"},
                        {"postgresql://db.invalid,/app", "no default"},
                        {"postgresql://db.invalid:1,db.invalid:x/app", "port"},
                        {"postgresql://db.invalid/app?port=1,2", "several ports"},
                        {"mysql://db.invalid:1,db.invalid:2/app", "one server"},
                        {"mysql:u:hunter@db.invalid", "no default"},
                        {"mysql://u:hunter", "port"},
                        {"mysql://db.invalid:65536", "port"},
                        {"mysql://u:1/hunter@db.invalid", "an @ follows"},
                        {"mysql://u:1?hunter@db.invalid", "an @ follows"},
                        {"mysql://u:%hunter@db.invalid", "hexadecimal"},
                        {"mysql://u:hunter%00@db.invalid", "hexadecimal"},
                        {"mysql://db.invalid?password=a&hunter", "name=value"},
                        {"mysql://u:hunter@[::1", "]"},
                        {"oracle://u:hunter@db.invalid", "must start with"},
                        {"password=hunter", "must start with"},
                        {"sqlite:a.db?mode=memory", "no parameters"}};
  for (const auto& [text, cause] : causes) {
    try {
      parse_url(text);
      ADD_FAILURE() << "accepted " << text;
    } catch (const InputError& error) {
      EXPECT_TRUE(contains(error.what(), cause)) << text << ": " << error.what();
      EXPECT_FALSE(contains(error.what(), "hunter")) << error.what();
    }
  }
}

TEST(Command, UsageErrorsKeepPasswordsOut) {
  for (const char* flags : {"--password=hunter", "-phunter", "hunter", "-n mysql://u:hunter@h",
                            "--url=mysql://u:hunter@h", "--isolation hunter", "--keys 0", "-n 0"}) {
    Process shell({"sh", "-c", fmt::format("\"$0\" record sqlite: {}", flags), ISOPROOF_PROGRAM});
    EXPECT_EQ(shell.wait(), 2) << flags;
    EXPECT_FALSE(contains(shell.err(), "hunter")) << shell.err();
  }
}

TEST(Command, DatabaseLibrariesAreNotLoadedAtStart) {
  Process ldd({"ldd", ISOPROOF_PROGRAM});
  ASSERT_EQ(ldd.wait(), 0);
  for (const char* name : {"libpq", "libmariadb", "libsqlite"}) {
    EXPECT_FALSE(contains(ldd.out(), name)) << ldd.out();
  }
}

TEST(Workload, NeverWritesAValueTwiceAndKeepsListsShort) {
  Workload workload({.transactions = 500, .model = Model::lists, .keys = 2});
  std::set<std::string> values;
  std::map<std::uint64_t, int> lengths;
  while (!workload.exhausted()) {
    for (const Step& step : workload.next_transaction()) {
      if (!step.value) continue;
      EXPECT_TRUE(values.insert(*step.value).second);
      EXPECT_LE(++lengths[step.key], 32);
    }
  }
  EXPECT_GT(values.size(), 500);
}

TEST(Journal, WritesLinesInTheOrderReservedAndKeepsGarbage) {
  std::string lines;
  Journal journal([&](std::string_view line) { return !(lines += line).empty(); });
  const Journal::Place first = journal.reserve();
  journal.fill(journal.reserve(),
               {2, "", false, Status::committed, 3, 4, {{Action::read_list, 0, "7,07,\""}}});
  EXPECT_EQ(lines, "");
  journal.fill(first, {1, "", false, Status::unknown, 1, 5, {{Action::append, 0, "7"}}});
  EXPECT_EQ(
      lines,
      R"({"id": "t1", "session": "s1", "status": "unknown", "start": 1, "ops": [["append", "k0", 7]]}
{"id": "t2", "session": "s2", "start": 3, "end": 4, "ops": [["r", "k0", [7, "07", "\""]]]}
)");
}

#ifdef ISOPROOF_WITH_SQLITE

std::unique_ptr<Database> sqlite(const std::string& file = "") {
  return open_database(parse_url("sqlite:" + file), std::chrono::seconds(30));
}

// Loses its fourth COMMIT: every other connection before it takes effect, and the rest after.
class FlakyConnection : public Connection {
 public:
  FlakyConnection(std::unique_ptr<Connection> real, bool lost_commit_counts)
      : real_(std::move(real)), lost_commit_counts_(lost_commit_counts) {}

  void commit() override {
    if (++commits_ < 4 || lost_commit_counts_) real_->commit();
    if (commits_ == 4) throw DatabaseError("connection lost");
  }
  void run(const std::string& sql) override { real_->run(sql); }
  Reply execute(const std::string& sql, const std::vector<std::string>& parameters) override {
    return real_->execute(sql, parameters);
  }
  std::string address() override { return ""; }
  void begin(Isolation isolation) override { real_->begin(isolation); }
  std::string product() override { return real_->product(); }
  Isolation isolation_for(std::optional<Isolation> request) override {
    return real_->isolation_for(request);
  }

 private:
  std::unique_ptr<Connection> real_;
  bool lost_commit_counts_;
  int commits_ = 0;
};

struct FlakyDatabase : Database {
  std::unique_ptr<Connection> connect() const override {
    return std::make_unique<FlakyConnection>(real->connect(), ++connections % 2 == 0);
  }
  Dialect dialect() const override { return real->dialect(); }

  std::unique_ptr<Database> real = sqlite();
  mutable std::atomic<int> connections = 0;
};

TEST(Recorder, LostCommitsAreUnknownAndEndTheirSessions) {
  std::string lines;
  record({{std::make_shared<FlakyDatabase>()}},
         {.workload = {.transactions = 200, .model = Model::lists}},
         [&](std::string_view line) { return !(lines += line).empty(); });
  ASSERT_GT(occurrences(lines, "unknown"), 10);
  EXPECT_TRUE(keeps(lines, "strict-serializable"));

  const History history = parse_history(lines).history;
  for (const TxnId t : history.transactions()) {
    const bool is_last = history.members(history.session(t)).back() == t;
    EXPECT_TRUE(is_last || history.status(t) != Status::unknown);
  }
  // Calling them aborted would have accused the database.
  for (std::size_t at = 0; (at = lines.find("unknown", at)) != std::string::npos;) {
    lines.replace(at, 7, "aborted");
  }
  EXPECT_FALSE(keeps(lines, "read-committed"));
}

class SqliteFile : public testing::Test {
 protected:
  void SetUp() override { sqlite(file_)->connect()->run("CREATE TABLE mine (x)"); }
  void TearDown() override {
    const auto connection = sqlite(file_)->connect();
    EXPECT_EQ(connection->query("SELECT group_concat(name) FROM sqlite_master", {}), "mine");
    EXPECT_EQ(connection->query("PRAGMA journal_mode", {}), "delete");
  }

  Process shell(const std::string& script) const {
    return Process({"sh", "-c", script, ISOPROOF_PROGRAM, "sqlite:" + file_, folder_ / "saved"});
  }

  TemporaryFolder folder_;
  std::string file_ = folder_ / "db";
};

TEST_F(SqliteFile, RecordsTheTransactionsAskedFor) {
  Process recorder = shell(R"("$0" record "$1" --isolation 'READ COMMITTED' --transactions 150)");
  ASSERT_EQ(recorder.wait(), 0) << recorder.err();
  EXPECT_EQ(parse_history(recorder.out()).history.transaction_count(), 150);
  EXPECT_TRUE(keeps(recorder.out(), "strict-serializable"));
  EXPECT_TRUE(contains(recorder.err(), "ran every transaction as serializable"));
}

TEST_F(SqliteFile, ASignalLeavesAValidHistoryAndNoTable) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    Process recorder = shell(R"(exec env --default-signal "$0" record "$1" --duration 600)");
    wait_until("some lines", [&] { return occurrences(recorder.out(), "\n") > 30; });
    recorder.signal(signal);
    EXPECT_EQ(recorder.wait(), 0) << recorder.err();
    EXPECT_TRUE(keeps(recorder.out(), "strict-serializable"));
  }
}

TEST_F(SqliteFile, AClosedPipeLeavesAValidHistoryAndNoTable) {
  Process pipeline = shell(R"("$0" record "$1" --duration 600 --model list | head -n 60)");
  EXPECT_EQ(pipeline.wait(), 0);
  EXPECT_EQ(pipeline.err(), "");
  EXPECT_EQ(occurrences(pipeline.out(), "\n"), 60);
  EXPECT_TRUE(keeps(pipeline.out(), "strict-serializable"));
}

TEST_F(SqliteFile, AFailedWriteIsAnError) {
  Process recorder = shell(R"("$0" record "$1" --duration 600 > /dev/full)");
  EXPECT_EQ(recorder.wait(), 2);
  EXPECT_TRUE(contains(recorder.err(), "No space left")) << recorder.err();
}

TEST_F(SqliteFile, TestSurveysTheRunAndCanSaveIt) {
  Process tester = shell(R"("$0" test "$1" -n 100 --json --output "$2")");
  ASSERT_EQ(tester.wait(), 0) << tester.err();
  EXPECT_EQ(occurrences(tester.out(), "\n"), 1);
  EXPECT_EQ(occurrences(tester.out(), R"("verdict": "holds")"), 26) << tester.out();
  EXPECT_EQ(read_history(folder_ / "saved").history.transaction_count(), 100);
}

TEST_F(SqliteFile, ARunThatTestedNothingDoesNotPass) {
  for (const auto& [flags, cause] :
       {std::pair{"-n 8 --session-sql BEGIN", "no transaction committed"},
        {"--read-share 1", "nothing was written"},
        {"-n 50 --read-share 0", "no committed transaction read anything"},
        {"-n 50 --fault true --fault-interval 600", "before the first fault"}}) {
    Process tester = shell(fmt::format(R"("$0" test "$1" --level ser {})", flags));
    EXPECT_EQ(tester.wait(), 3) << flags;
    EXPECT_TRUE(contains(tester.err(), cause)) << tester.err();
  }
}

TEST_F(SqliteFile, EveryStatementOfASessionSqlRuns) {
  const auto connection = sqlite(file_)->connect();
  connection->run("SELECT NULL; INSERT INTO mine VALUES (1); INSERT INTO mine VALUES (2); -- done");
  EXPECT_EQ(connection->query("SELECT count(*) FROM mine"), "2");
  Process recorder = shell(R"("$0" record "$1" --session-sql 'SELECT 1; nonsense')");
  EXPECT_EQ(recorder.wait(), 2);
  EXPECT_TRUE(contains(recorder.err(), "nonsense")) << recorder.err();
}

TEST_F(SqliteFile, ScansKeepItsLevel) {
  for (const char* flags : {"", "--reuse-keys"}) {
    Process recorder = shell(fmt::format(R"("$0" record "$1" --model scan -n 150 {})", flags));
    ASSERT_EQ(recorder.wait(), 0) << recorder.err();
    for (const char* part : {R"({"from")", R"({"values")", ", null]"})
      EXPECT_TRUE(contains(recorder.out(), part)) << part;
    EXPECT_TRUE(keeps(recorder.out(), "strict-serializable"));
  }
}

TEST_F(SqliteFile, FaultsTakeTurnsAndStayOutOfTheHistory) {
  Process recorder = shell(
      R"(exec env --default-signal "$0" record "$1" --duration 600 --fault-interval 0.01 --fault-count 3 \
      --fault '/bin/echo hunter' --fault 'PASSWORD=hunter exit 4')");
  wait_until("the faults", [&] { return occurrences(recorder.out(), R"({"fault")") == 3; });
  recorder.signal(SIGINT);
  ASSERT_EQ(recorder.wait(), 0) << recorder.err();
  const History history = parse_history(recorder.out()).history;
  std::string names;
  for (const Fault& fault : history.faults()) names += fault.name + ' ';
  EXPECT_EQ(names, "echo sh echo ");
  EXPECT_FALSE(contains(recorder.out(), "hunter"));
  EXPECT_TRUE(contains(recorder.err(), "exited with 4")) << recorder.err();
}

TEST(Command, FlagsThatDoNotGoTogetherAreRefused) {
  for (const auto& [words, cause] :
       {std::pair{"record sqlite: -i all", "is for `isoproof test`"},
        {"record sqlite: --replica sqlite:", "no replicas"},
        {"record sqlite: mysql://db.invalid/a", "one kind of database"},
        {"record sqlite: --pick-replica session", "needs --replica"},
        {"record sqlite: --fault-count 1", "need --fault"},
        {"record sqlite: --reuse-keys", "needs --model scan"},
        {"test sqlite: -i all --html page.html", "one --isolation"}}) {
    Process shell({"sh", "-c", fmt::format("\"$0\" {}", words), ISOPROOF_PROGRAM});
    EXPECT_EQ(shell.wait(), 2) << words;
    EXPECT_TRUE(contains(shell.err(), cause)) << shell.err();
  }
}

TEST(Command, ATemporaryDatabaseIsRemoved) {
  const TemporaryFolder folder;
  Process recorder({"env", "TMPDIR=" + folder / "", ISOPROOF_PROGRAM, "record", "sqlite:"});
  EXPECT_EQ(recorder.wait(), 0);
  EXPECT_TRUE(std::filesystem::is_empty(folder / ""));
}

#endif

}  // namespace
}  // namespace isoproof
