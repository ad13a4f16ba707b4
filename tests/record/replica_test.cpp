// Replication and failover, on real servers.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <csignal>
#include <fstream>

#include "tests/record/recorded.h"
#include "tests/record/server.h"

namespace isoproof {
namespace {

using Words = std::vector<std::string>;

// Each transaction is one read or one write, so that every read goes to a replica.
std::string recorded(const Server& primary, const Words& flags) {
  Words words{ISOPROOF_PROGRAM, "record", primary.url(), "--operations", "1", "--sessions", "4",
              "--reconnect",    "50"};
  words.insert(words.end(), flags.begin(), flags.end());
  Process recorder(words);
  EXPECT_EQ(recorder.wait(), 0) << recorder.err();
  return recorder.out();
}

struct Replicated : testing::TestWithParam<Product> {
  void SetUp() override {
    if (!Server::is_available(GetParam()))
      GTEST_SKIP() << "the server is not installed, or its driver not built";
  }
};
INSTANTIATE_TEST_SUITE_P(On, Replicated, testing::Values(Product::postgresql, Product::mysql),
                         [](const auto& test) {
                           return test.index == 0 ? "Postgresql" : "Mariadb";
                         });

struct Standby : testing::Test {
  void SetUp() override {
    if (!Server::is_available(Product::postgresql))
      GTEST_SKIP() << "PostgreSQL is not installed, or its driver not built";
  }
};

TEST_P(Replicated, LagBreaksReadMyWritesAndSwitchingBreaksMonotonicReads) {
  const Server primary(GetParam());
  const Server prompt(GetParam(), {&primary});
  const Server late(GetParam(), {&primary, 1});
  Words flags{"--replica", prompt.url(), "--replica", late.url(), "-n", "1500"};

  const std::string fixed = recorded(primary, flags);
  EXPECT_TRUE(keeps(fixed, "monotonic-reads"));
  EXPECT_FALSE(keeps(fixed, "read-my-writes"));
  const History history = parse_history(fixed).history;
  for (const TxnId t : history.transactions()) {
    if (history.status(t) != Status::committed) continue;
    EXPECT_EQ(history.server(t) == primary.address(), history.ops(t)[0].is_write());
  }

  flags.insert(flags.end(), {"--pick-replica", "transaction"});
  const std::string switching = recorded(primary, flags);
  EXPECT_TRUE(keeps(switching, "read-committed"));
  EXPECT_FALSE(keeps(switching, "monotonic-reads"));

  Process tester({ISOPROOF_PROGRAM, "test", primary.url(), "--replica", late.url(), "--reconnect",
                  "50", "-n", "300", "-l", "read-my-writes"});
  EXPECT_EQ(tester.wait(), 1) << tester.err();
  EXPECT_TRUE(contains(tester.out(), "on replica " + late.address())) << tester.out();
  EXPECT_FALSE(contains(tester.out(), "were lost")) << tester.out();
}

// The primary shows a commit only once every standby has, but one standby may show it before
// another.
TEST_F(Standby, RemoteApplyKeepsReadMyWritesAndNotMonotonicReadsAcrossStandbys) {
  const Server primary(Product::postgresql, {.flags = {"--synchronous_standby_names=ANY 2 (*)",
                                                       "--synchronous_commit=local"}});
  const Server prompt(Product::postgresql, {&primary});
  const Server late(Product::postgresql,
                    {.primary = &primary, .flags = {"--recovery_min_apply_delay=10ms"}});
  Words flags{"--replica",
              prompt.url(),
              "--replica",
              late.url(),
              "-n",
              "600",
              "--read-share",
              "0.9",
              "--session-sql",
              "SET synchronous_commit = remote_apply"};
  const std::string fixed = recorded(primary, flags);
  EXPECT_TRUE(keeps(fixed, "read-my-writes"));
  EXPECT_TRUE(keeps(fixed, "monotonic-reads"));

  flags.insert(flags.end(), {"--pick-replica", "transaction"});
  const std::string switching = recorded(primary, flags);
  EXPECT_TRUE(keeps(switching, "read-my-writes"));
  EXPECT_FALSE(keeps(switching, "monotonic-reads"));
}

TEST_F(Standby, RunsSerializableAsRepeatableReadAndMayGoAway) {
  const Server primary(Product::postgresql);
  const Server standby(Product::postgresql, {&primary});
  Process recorder({ISOPROOF_PROGRAM, "record", primary.url(), "--replica", standby.url(), "-i",
                    "serializable", "--duration", "1.5", "--fault",
                    fmt::format("kill -QUIT {}", standby.id()), "--fault-interval", "0.7",
                    "--fault-count", "1"});
  EXPECT_EQ(recorder.wait(), 0) << recorder.err();
  EXPECT_TRUE(
      contains(recorder.err(), "has no serializable, and ran its transactions as repeatable-read"))
      << recorder.err();
  EXPECT_FALSE(contains(recorder.out(), "unknown"));
  EXPECT_TRUE(keeps(recorder.out(), "snapshot-isolation"));
}

TEST_F(Standby, AServerThatIsNoReplicaIsRefused) {
  const Server primary(Product::postgresql);
  Process recorder({ISOPROOF_PROGRAM, "record", primary.url(), "--replica",
                    Server::of(Product::postgresql)->url(), "--reconnect", "0.2"});
  EXPECT_EQ(recorder.wait(), 2);
  EXPECT_TRUE(contains(recorder.err(), "did not reach replica 1")) << recorder.err();
  EXPECT_EQ(primary.tables(), 0);
}

// The first fault cuts the standby off, and the second kills the primary and promotes the standby.
TEST_P(Replicated, AFailoverToALaggingStandbyLosesWrites) {
  using Statements = std::vector<std::string_view>;
  const bool is_mariadb = GetParam() == Product::mysql;
  for (const char* model : {"register", "list"}) {
    const Server primary(GetParam());
    const Server standby(GetParam(), {&primary});
    wait_until("replication", [&] {
      return is_mariadb ||
             primary.database()->connect()->query("SELECT 1 FROM pg_stat_replication");
    });
    const Statements cut = is_mariadb ? Statements{"STOP SLAVE"}
                                      : Statements{"ALTER SYSTEM SET primary_conninfo = ''",
                                                   "SELECT pg_reload_conf()"};
    const Statements promote{is_mariadb ? "SET GLOBAL read_only = OFF" : "SELECT pg_promote()"};
    const TemporaryFolder folder;
    Words words{ISOPROOF_PROGRAM,
                "record",
                "--model",
                model,
                "-i",
                "serializable",
                "--sessions",
                "4",
                "--duration",
                "600",
                "--reconnect",
                "50",
                "--fault-interval",
                "0.3",
                "--fault-count",
                "2",
                "--fault",
                standby.shell_command(cut),
                "--fault",
                fmt::format("kill -{} {}; {}", is_mariadb ? SIGKILL : SIGQUIT, primary.id(),
                            standby.shell_command(promote))};
    std::string both = primary.url();
    both.insert(both.rfind('/'), "," + standby.address());
    is_mariadb ? words.insert(words.end(), {primary.url(), standby.url()})
               : words.insert(words.end(), both);
    Process recorder(words);
    wait_until("writes on the standby", [&] {
      const std::string lines = recorder.out();
      if (!recorder.running()) throw std::runtime_error(recorder.err());
      return occurrences(lines, R"({"fault")") == 2 &&
             occurrences(lines.substr(lines.rfind(R"({"fault")")), standby.address()) > 200;
    });
    recorder.signal(SIGINT);
    ASSERT_EQ(recorder.wait(), 0) << recorder.err();
    EXPECT_EQ(standby.tables(), 0);

    std::ofstream(folder / "run.jsonl") << recorder.out();
    Process checker({ISOPROOF_PROGRAM, "check", folder / "run.jsonl", "-l", "strict-serializable"});
    EXPECT_EQ(checker.wait(), 1);
    EXPECT_TRUE(contains(checker.out(), "Acknowledged writes were lost")) << checker.out();
  }
}

}  // namespace
}  // namespace isoproof
