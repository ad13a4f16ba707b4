#pragma once

#include <gtest/gtest.h>

#include "frontend/record/recorder.h"
#include "frontend/record/session.h"
#include "tests/record/recorded.h"
#include "tests/record/server.h"

namespace isoproof {

// Two sessions whose steps the test interleaves by hand.
struct Script {
  Script(const Server& server, Isolation isolation, const std::string& session_sql = "SELECT 1",
         Model model = Model::registers)
      : journal([this](std::string_view line) { return !(lines += line).empty(); }, model),
        database(server.database()),
        table(database->dialect(), model),
        alice({connect(session_sql), isolation}, table, journal),
        bob({connect(session_sql), isolation}, table, journal) {
    table.create(*database->connect());
    alice.begin();
    bob.begin();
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
    for (Session* session : {&alice, &bob}) session->perform({Action::read, 0});
    write_and_commit(alice, 0, "1");
    write_and_commit(bob, 0, "2");
    return finish();
  }

  // Both read two keys, and then each in turn writes a different one and commits.
  std::string write_skew() {
    for (Session* session : {&alice, &bob}) {
      for (const std::uint64_t key : {0, 1}) session->perform({Action::read, key});
    }
    write_and_commit(alice, 0, "1");
    write_and_commit(bob, 1, "2");
    return finish();
  }

  // Alice scans before and after Bob's insert.
  std::string phantom() {
    alice.perform(kScan);
    write_and_commit(bob, 1, "1");
    alice.perform(kScan);
    alice.finish();
    return finish();
  }

  // Both find a range empty, and then each in turn inserts into it and commits.
  std::string double_booking() {
    for (Session* session : {&alice, &bob}) session->perform(kScan);
    write_and_commit(alice, 1, "1");
    write_and_commit(bob, 2, "2");
    return finish();
  }

  static inline const Step kScan{.action = Action::scan_keys, .key = 1, .last = 9};

  static void write_and_commit(Session& session, std::uint64_t key, const char* value) {
    session.perform({Action::write, key, value});
    session.finish();
    EXPECT_EQ(session.failure(), std::nullopt);
  }

  std::string lines;
  Journal journal;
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

  // Random transactions of each model.
  void expect_runs_keep(Isolation isolation, std::string_view level) const {
    for (const Model model : {Model::registers, Model::lists, Model::scans}) {
      std::string lines;
      const Recording recording =
          record({{server_->database()}}, {isolation, {.transactions = 400, .model = model}},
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

}  // namespace isoproof
