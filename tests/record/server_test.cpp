// What is known about PostgreSQL and MariaDB, found on real servers.
#include "tests/record/server.h"

#include <gtest/gtest.h>

#include <csignal>
#include <future>

#include "frontend/record/recorder.h"
#include "frontend/record/session.h"
#include "tests/record/recorded.h"

namespace isoproof {
namespace {

// Two sessions whose steps the test interleaves by hand.
struct Script {
  Script(const Server& server, Isolation isolation, const std::string& session_sql = "SELECT 1")
      : database(server.database()),
        table(database->dialect()),
        alice(connect(session_sql), table, journal),
        bob(connect(session_sql), table, journal) {
    table.create(*database->connect());
    alice.begin(isolation);
    bob.begin(isolation);
  }

  std::unique_ptr<Connection> connect(const std::string& sql) const {
    std::unique_ptr<Connection> connection = database->connect();
    connection->run(sql);
    return connection;
  }

  std::string finish() {
    table.drop(*database->connect());
    return lines;
  }

  // Both read a key, and then each in turn writes it and commits.
  std::string lost_update() {
    for (Session* session : {&alice, &bob}) session->perform({OpKind::read, 0});
    write_and_commit(alice, 0, "1");
    write_and_commit(bob, 0, "2");
    return finish();
  }

  // Both read two keys, and then each in turn writes a different one and commits.
  std::string write_skew() {
    for (Session* session : {&alice, &bob}) {
      for (const std::uint64_t key : {0, 1}) session->perform({OpKind::read, key});
    }
    write_and_commit(alice, 0, "1");
    write_and_commit(bob, 1, "2");
    return finish();
  }

  static void write_and_commit(Session& session, std::uint64_t key, const char* value) {
    session.perform({OpKind::write, key, value});
    session.finish();
    EXPECT_EQ(session.failure(), std::nullopt);
  }

  std::string lines;
  Journal journal{[this](std::string_view line) { return !(lines += line).empty(); }};
  std::unique_ptr<Database> database;
  Table table;
  Session alice, bob;
};

class ServerTest : public testing::Test {
 protected:
  void use(Product product) {
    server_ = Server::of(product);
    if (server_ == nullptr) GTEST_SKIP() << "the server is not installed, or its driver not built";
  }

  Process isoproof(const std::string& command, std::vector<std::string> flags) const {
    flags.insert(flags.begin(), {ISOPROOF_PROGRAM, command, server_->url()});
    return Process(flags);
  }

  // Random transactions, on registers and on lists.
  void expect_runs_keep(Isolation isolation, std::string_view level) const {
    for (const bool lists : {false, true}) {
      std::string lines;
      const Recording recording =
          record(*server_->database(), {isolation, {.transactions = 400, .lists = lists}},
                 [&](std::string_view line) { return !(lines += line).empty(); });
      EXPECT_EQ(recording.warnings, std::vector<std::string>{});
      EXPECT_EQ(recording.tally.committed + recording.tally.aborted, 400);
      EXPECT_GT(recording.tally.committed, 40);
      EXPECT_TRUE(keeps(lines, level)) << lines;
    }
    EXPECT_EQ(server_->tables(), 0);
  }

  Server* server_ = nullptr;
};

struct Postgresql : ServerTest {
  void SetUp() override { use(Product::postgresql); }
};
struct Mariadb : ServerTest {
  void SetUp() override { use(Product::mysql); }
};
struct EitherServer : ServerTest, testing::WithParamInterface<Product> {
  void SetUp() override { use(GetParam()); }
};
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

TEST_F(Postgresql, SerializationFailureAtCommitIsAnAbort) {
  Script script(*server_, Isolation::serializable);
  script.alice.perform({OpKind::read, 1});
  script.bob.perform({OpKind::read, 0});
  script.alice.perform({OpKind::write, 0, "1"});
  script.bob.perform({OpKind::write, 1, "2"});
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
  script.alice.perform({OpKind::write, 0, "1"});
  script.bob.perform({OpKind::write, 1, "2"});
  auto other =
      std::async(std::launch::async, Script::write_and_commit, std::ref(script.alice), 1, "3");
  Script::write_and_commit(script.bob, 0, "4");
  other.get();
  EXPECT_EQ(occurrences(script.finish(), "aborted"), 1);
}

TEST_P(EitherServer, OnlyAConnectionLostInCommitIsUnknown) {
  Script script(*server_, Isolation::read_committed);
  script.alice.perform({OpKind::write, 0, "1"});
  server_->crash();
  script.bob.perform({OpKind::write, 1, "2"});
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
