// What is known about PostgreSQL and MariaDB, found on real servers.
#include "tests/record/server.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <csignal>
#include <future>
#include <thread>

#include "support/deadline.h"
#include "tests/record/server_fixtures.h"

namespace isoproof {
namespace {

INSTANTIATE_TEST_SUITE_P(On, EitherServer, testing::Values(Product::postgresql, Product::mysql),
                         [](const auto& test) {
                           return test.index == 0 ? "Postgresql" : "Mariadb";
                         });

void wait_for_more_lines(const Process& recorder) {
  const std::size_t goal = occurrences(recorder.out(), "\n") + 200;
  wait_until("more lines", [&] { return occurrences(recorder.out(), "\n") >= goal; });
}

TEST_P(EitherServer, ReadCommittedLosesUpdates) {
  const std::string lines = Script(*server_, Isolation::read_committed).lost_update();
  EXPECT_TRUE(keeps(lines, "read-atomic"));
  EXPECT_FALSE(keeps(lines, "parallel-snapshot-isolation")) << lines;
  expect_runs_keep(Isolation::read_committed, "read-committed");
}

TEST_F(Postgresql, RepeatableReadIsSnapshotIsolation) {
  EXPECT_EQ(occurrences(Script(*server_, Isolation::repeatable_read).lost_update(), "aborted"), 1);
  expect_runs_keep(Isolation::repeatable_read, "strong-snapshot-isolation");
}

TEST_F(Postgresql, RepeatableReadShowsWriteSkew) {
  const std::string lines = Script(*server_, Isolation::repeatable_read).write_skew();
  EXPECT_TRUE(keeps(lines, "snapshot-isolation"));
  EXPECT_FALSE(keeps(lines, "serializable")) << lines;
}

TEST_F(Postgresql, SerializableHolds) {
  EXPECT_EQ(occurrences(Script(*server_, Isolation::serializable).write_skew(), "aborted"), 1);
  expect_runs_keep(Isolation::serializable, "serializable");
}

Script scans(const Server& server, Isolation isolation) {
  return {server, isolation, "SELECT 1", Model::scans};
}

TEST_P(EitherServer, ReadCommittedHasPhantomsAndRepeatableReadNone) {
  const std::string lines = scans(*server_, Isolation::read_committed).phantom();
  EXPECT_TRUE(keeps(lines, "repeatable-read"));
  EXPECT_FALSE(keeps(lines, "read-atomic")) << lines;
  EXPECT_TRUE(keeps(scans(*server_, Isolation::repeatable_read).phantom(), "serializable"));
}

TEST_F(Postgresql, OnlySerializablePreventsPredicateWriteSkew) {
  const std::string lines = scans(*server_, Isolation::repeatable_read).double_booking();
  EXPECT_TRUE(keeps(lines, "snapshot-isolation+repeatable-read"));
  EXPECT_FALSE(keeps(lines, "serializable")) << lines;
  EXPECT_EQ(occurrences(scans(*server_, Isolation::serializable).double_booking(), "aborted"), 1);
}

TEST_F(Postgresql, RepeatableReadReturnsAReinsertedKeyTwice) {
  Script script = scans(*server_, Isolation::repeatable_read);
  Script::write_and_commit(script.bob, 1, "1");
  script.alice.perform(Script::kScan);
  script.bob.begin();
  script.bob.perform({Action::remove, 1});
  script.bob.finish();
  script.alice.perform({Action::write, 1, "2"});
  script.alice.perform(Script::kScan);
  EXPECT_EQ(script.alice.finish(), Status::committed);
  EXPECT_FALSE(keeps(script.finish(), "read-committed"));
}

TEST_P(EitherServer, AChangeThatFindsNoRowIsARead) {
  Script script = scans(*server_, Isolation::read_committed);
  script.alice.perform({Action::update, 1, "1"});
  script.alice.perform({Action::remove, 2});
  script.alice.finish();
  script.bob.finish();
  EXPECT_TRUE(contains(script.finish(), R"([["r", 1, null], ["r", 2, null]])"));
}

TEST_F(Postgresql, ReadUncommittedIsReadCommitted) {
  Process recorder = isoproof("record", {"-n", "50", "-i", "read-uncommitted"});
  EXPECT_EQ(recorder.wait(), 0);
  EXPECT_TRUE(contains(recorder.err(), "ran every transaction as read-committed"))
      << recorder.err();
}

TEST_F(Postgresql, EveryIsolationInOneTable) {
  const TemporaryFolder folder;
  Process tester = isoproof("test", {"-i", "all", "-n", "600", "-l", "read-committed", "-l",
                                     "serializable", "-o", folder / "run.jsonl"});
  EXPECT_EQ(tester.wait(), 1) << tester.err();
  const std::string table = tester.out();
  EXPECT_TRUE(contains(table, "(runs as read-committed)")) << table;
  EXPECT_EQ(occurrences(table, "%"), 3) << table;
  EXPECT_EQ(occurrences(table, "serializable ("), 2) << table;
  EXPECT_EQ(read_history(folder / "run-serializable.jsonl").history.transaction_count(), 600);
}

TEST_F(Mariadb, ARunWhoseWritesAllFailDoesNotPass) {
  Process tester({ISOPROOF_PROGRAM, "test", server_->admin_url(), "-i", "read-committed", "-l",
                  "read-committed", "-n", "60", "--session-sql", "SET binlog_format = STATEMENT"});
  EXPECT_EQ(tester.wait(), 3);
  EXPECT_TRUE(contains(tester.err(), "no write committed")) << tester.err();
  EXPECT_TRUE(contains(tester.err(), "BINLOG_FORMAT")) << tester.err();
  EXPECT_EQ(tester.out(), "");
}

TEST_F(Postgresql, ARunWhoseWritesStopForGoodDoesNotPass) {
  const Server server(Product::postgresql);
  Process tester({ISOPROOF_PROGRAM, "test", server.url(), "-l", "read-committed", "--duration", "3",
                  "--sessions", "2"});
  // The sessions' writes fail from then on, and their reads do not.
  const auto connection = server.database()->connect();
  const std::string refuse_writes = R"(DO $$ BEGIN EXECUTE (SELECT format(
      'ALTER TABLE %I ADD CHECK (false) NOT VALID', tablename)
      FROM pg_tables WHERE tablename LIKE 'isoproof%'); END $$)";
  for (const Deadline patience = Deadline::after(20); !patience.expired();) {
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    try {
      connection->run(refuse_writes);
      break;
    } catch (const std::runtime_error&) {
      // The table is not there yet.
    }
  }
  EXPECT_EQ(tester.wait(), 3) << tester.err();
}

TEST_F(Postgresql, AReplicaThatNoSessionReadsDoesNotPass) {
  Process tester({ISOPROOF_PROGRAM, "test", server_->url(), "--replica", server_->url(),
                  "--replica", server_->url(), "--sessions", "1", "-n", "100", "-l",
                  "read-committed"});
  EXPECT_EQ(tester.wait(), 3);
  EXPECT_TRUE(contains(tester.err(), "no transaction committed on replica 2")) << tester.err();
}

TEST_F(Postgresql, ARunWhoseFaultsAllFailDoesNotPass) {
  Process tester({ISOPROOF_PROGRAM, "test", server_->url(), "--fault", "exit 1", "--fault-interval",
                  "0.2", "-l", "read-committed"});
  EXPECT_EQ(tester.wait(), 3);
  EXPECT_TRUE(contains(tester.err(), "every --fault failed")) << tester.err();
}

// MariaDB stands in for TiDB, which is not in Debian, by raising its error numbers.
TEST_F(Mariadb, TidbsWriteConflictIsAConflict) {
  const auto connection = server_->database()->connect();
  EXPECT_THROW(connection->run("SIGNAL SQLSTATE 'HY000' SET MYSQL_ERRNO = 9007"), Conflict);
}

TEST_P(EitherServer, AServerThatIsGoneAtTheEndDoesNotPass) {
  const int signal = GetParam() == Product::mysql ? SIGKILL : SIGQUIT;
  const Server doomed(GetParam());
  Process tester({ISOPROOF_PROGRAM, "test", doomed.url(), "-l", "read-committed", "--duration",
                  "1.5", "--reconnect", "2", "--fault",
                  fmt::format("kill -{} {}", signal, doomed.id()), "--fault-interval", "0.5",
                  "--fault-count", "1"});
  EXPECT_EQ(tester.wait(), 3);
  EXPECT_TRUE(contains(tester.err(), "see --reconnect")) << tester.err();
}

TEST_F(Postgresql, SerializationFailureAtCommitIsAnAbort) {
  Script script(*server_, Isolation::serializable);
  script.alice.perform({Action::read, 1});
  script.bob.perform({Action::read, 0});
  script.alice.perform({Action::write, 0, "1"});
  script.bob.perform({Action::write, 1, "2"});
  EXPECT_EQ(script.alice.finish(), Status::committed);
  EXPECT_EQ(script.bob.finish(), Status::aborted);
  EXPECT_EQ(script.bob.failure(), std::nullopt);
  script.finish();
}

// It is in class 40, "transaction rollback", and yet does not say that the transaction rolled back.
TEST_F(Postgresql, CompletionUnknownIsNotAConflict) {
  try {
    server_->database()->connect()->run("DO $$ BEGIN RAISE statement_completion_unknown; END $$");
    ADD_FAILURE() << "the statement succeeded";
  } catch (const DatabaseError& error) {
    EXPECT_EQ(dynamic_cast<const Conflict*>(&error), nullptr);
  }
}

// The standby never comes, so each commit waits until it is cancelled.
TEST_F(Postgresql, ACommitThatMightNotHaveBeenReplicatedIsUnknown) {
  const Server server(Product::postgresql, {.flags = {"--synchronous_standby_names=absent"}});
  const auto administrator = server.database()->connect();
  for (const std::string level : {"notice", "error"}) {
    Process recorder({ISOPROOF_PROGRAM, "record", server.url(), "-n", "3", "--read-share", "0",
                      "--sessions", "1", "--session-sql", "SET client_min_messages = " + level});
    wait_until("the run to end", [&] {
      administrator->run(
          "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'");
      return !recorder.running();
    });
    EXPECT_EQ(occurrences(recorder.out(), R"("unknown")"), 3) << recorder.out();
    EXPECT_TRUE(contains(recorder.err(), "might not have been replicated")) << recorder.err();
    EXPECT_EQ(recorder.wait(), 3);
  }
}

TEST_F(Postgresql, NeitherAnEarlierWarningNorANoticeCastsDoubtOnACommit) {
  const auto connection = server_->database()->connect();
  connection->run("SET client_min_messages = debug5");
  connection->begin(Isolation::read_committed);
  connection->run("DO $$ BEGIN RAISE WARNING 'early'; END $$");
  EXPECT_NO_THROW(connection->commit());
  // There is now no transaction to commit, which also gives success and a warning.
  EXPECT_THROW(connection->commit(), DatabaseError);
}

TEST_F(Mariadb, AnErrorInPlaceOfTheRowsIsNotDropped) {
  EXPECT_THROW(server_->database()->connect()->run(
                   "SELECT (SELECT seq FROM seq_1_to_3 WHERE seq <= t.seq) FROM seq_1_to_3 t"),
               DatabaseError);
}

TEST_F(Postgresql, TheAddressComesFromTheUrlAlone) {
  Process recorder(
      {"env", "PGHOSTADDR=nonsense", ISOPROOF_PROGRAM, "record", server_->url(), "-n", "1"});
  EXPECT_EQ(recorder.wait(), 0) << recorder.err();
}

TEST_F(Postgresql, ASilentServerTimesOut) {
  Process recorder =
      isoproof("record", {"--session-sql", "SELECT pg_sleep(600)", "--statement-timeout", "2"});
  EXPECT_EQ(recorder.wait(), 2);
  EXPECT_TRUE(contains(recorder.err(), "no answer in 2 s")) << recorder.err();
}

TEST_F(Mariadb, RepeatableReadViolatesSnapshotIsolation) {
  const std::string lines =
      Script(*server_, Isolation::repeatable_read, "SET innodb_snapshot_isolation = OFF")
          .lost_update();
  EXPECT_FALSE(keeps(lines, "snapshot-isolation")) << lines;
  expect_runs_keep(Isolation::repeatable_read, "read-committed");
}

TEST_F(Mariadb, ItsSnapshotSettingAbortsTheLostUpdate) {
  Script script(*server_, Isolation::repeatable_read, "SET innodb_snapshot_isolation = ON");
  EXPECT_EQ(occurrences(script.lost_update(), "aborted"), 1);
}

TEST_F(Mariadb, SerializableHolds) {
  expect_runs_keep(Isolation::serializable, "strict-serializable");
}

TEST_F(Mariadb, AFrozenServerTimesOut) {
  const auto connection =
      open_database(parse_url(server_->url()), std::chrono::seconds(2))->connect();
  connection->begin(Isolation::serializable);
  server_->signal(SIGSTOP);
  // The signal takes a moment to reach the thread that serves us.
  EXPECT_THROW(while (true) connection->commit(), DatabaseError);
  server_->signal(SIGCONT);
}

TEST_P(EitherServer, ADeadlockIsAnAbort) {
  Script script(*server_, Isolation::read_committed);
  script.alice.perform({Action::write, 0, "1"});
  script.bob.perform({Action::write, 1, "2"});
  auto other =
      std::async(std::launch::async, Script::write_and_commit, std::ref(script.alice), 1, "3");
  Script::write_and_commit(script.bob, 0, "4");
  other.get();
  EXPECT_EQ(occurrences(script.finish(), "aborted"), 1);
}

TEST_P(EitherServer, OnlyAConnectionLostInCommitIsUnknown) {
  Script script(*server_, Isolation::read_committed);
  script.alice.perform({Action::write, 0, "1"});
  server_->crash();
  script.bob.perform({Action::write, 1, "2"});
  EXPECT_EQ(script.alice.finish(), Status::unknown);
  EXPECT_EQ(script.bob.finish(), Status::aborted);
  EXPECT_TRUE(script.alice.failure() && script.bob.failure());
  server_->start();
  script.finish();
}

TEST_P(EitherServer, CrashesInMidRunCauseNoFalseViolation) {
  Process recorder = isoproof("record", {"-i", "serializable", "--model", "list", "--duration",
                                         "600", "--reconnect", "60"});
  for (int crashes = 0; crashes < 2; ++crashes) {
    wait_for_more_lines(recorder);
    server_->crash();
    server_->start();
  }
  wait_for_more_lines(recorder);
  recorder.signal(SIGINT);
  ASSERT_EQ(recorder.wait(), 0) << recorder.err();
  EXPECT_GT(parse_history(recorder.out()).history.session_count(), 8);
  EXPECT_TRUE(keeps(recorder.out(), "serializable"));
  EXPECT_TRUE(keeps(recorder.out(), "strong-snapshot-isolation"));
  EXPECT_EQ(server_->tables(), 0);
}

TEST_P(EitherServer, AServerThatStaysDownEndsTheRun) {
  Process recorder =
      isoproof("record", {"-i", "serializable", "--duration", "600", "--reconnect", "0.3"});
  wait_for_more_lines(recorder);
  server_->crash();
  EXPECT_EQ(recorder.wait(), 3);
  EXPECT_TRUE(keeps(recorder.out(), "serializable"));

  const std::string messages = recorder.err();
  const std::size_t advice = messages.find("DROP TABLE");
  ASSERT_NE(advice, std::string::npos) << messages;
  server_->start();
  server_->database()->connect()->run(
      messages.substr(advice, messages.find('\n', advice) - advice));
  EXPECT_EQ(server_->tables(), 0);
}

TEST_P(EitherServer, PasswordsStayOutOfOutput) {
  // The second password is the user's name, which the server's refusal quotes.
  for (const char* password : {"hunter3", "tester"}) {
    Process recorder({ISOPROOF_PROGRAM, "record", server_->url(password)});
    EXPECT_EQ(recorder.wait(), 2);
    EXPECT_TRUE(contains(recorder.err(), "password")) << recorder.err();
    EXPECT_FALSE(contains(recorder.out() + recorder.err(), password)) << recorder.err();
  }
  Process split({ISOPROOF_PROGRAM, "record", server_->url() + "?password=a&hunter=2"});
  EXPECT_EQ(split.wait(), 2);
  EXPECT_FALSE(contains(split.err(), "hunter")) << split.err();
}

TEST_P(EitherServer, TestNamesTheDefaultIsolationAndGivesAVerdict) {
  Process tester = isoproof("test", {"-n", "200", "--level", "read-committed"});
  EXPECT_EQ(tester.wait(), 0) << tester.err();
  const char* isolation = GetParam() == Product::mysql ? "at repeatable-read" : "at read-committed";
  EXPECT_TRUE(contains(tester.out(), isolation)) << tester.out();
  EXPECT_TRUE(contains(tester.out(), "holds")) << tester.out();
  EXPECT_FALSE(contains(tester.out() + tester.err(), "hunter"));
}

}  // namespace
}  // namespace isoproof
