#include "research/generate/generate.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <map>
#include <sstream>

#include "kernel/replay.h"
#include "model/sub_history.h"
#include "research/brute_force/brute_force.h"
#include "support/errors.h"
#include "tests/histories/random_settings.h"

namespace isoproof::tests {
namespace {

std::string text_of(const GenerateOptions& options) {
  std::ostringstream out;
  write_generated_history(options, out);
  return out.str();
}

Execution by_commit_timestamp(const History& history) {
  Execution execution;
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::committed) execution.order.push_back(t);
  }
  std::ranges::sort(execution.order, {}, [&](TxnId t) { return *history.commit_timestamp(t); });
  return execution;
}

TEST(Generate, TinyHistoriesHoldAtTheirLevel) {
  for_rounds(100, 1, [](Dice& dice) {
    for (const Level level : standard_levels()) {
      const History history = generate_history(random_settings(dice, level, 6));
      EXPECT_TRUE(search_by_brute_force(history, {{level}})) << info(level).name << "\n"
                                                             << lines_of(history);
    }
    return !HasFailure();
  });
}

TEST(Generate, TheOrderOfCommitsIsAWitness) {
  for_rounds(30, 2, [](Dice& dice) {
    for (const Level level : standard_levels()) {
      // Each site has an order of its own.
      if (level == Level::causal) continue;
      GenerateOptions options = random_settings(dice, level, 1000);
      options.commit_timestamps = true;
      options.unknown_share = 0;
      options.values = 0;
      // A lagging read-only transaction belongs at its snapshot.
      if (implies(level, Level::serializable)) options.lag = 0;
      const History history = generate_history(options);
      const auto failure = replay(history, {{level}}, by_commit_timestamp(history));
      EXPECT_FALSE(failure) << failure->message;
    }
    return !HasFailure();
  });
}

TEST(Generate, ClientsOverlapAndLogOutOfCommitOrder) {
  const History history = generate_history({.commit_timestamps = true});
  EXPECT_FALSE(std::ranges::is_sorted(by_commit_timestamp(history).order));
  EXPECT_LT(history.start(TxnId{501}), history.end(TxnId{500}));
  for (const SessionId session : history.sessions()) {
    const auto overlap = [&](TxnId a, TxnId b) { return history.end(a) >= history.start(b); };
    const std::span<const TxnId> members = history.members(session);
    EXPECT_EQ(std::ranges::adjacent_find(members, overlap), members.end());
  }
}

TEST(Generate, TheTextIsTheSameHistory) {
  for_rounds(60, 3, [](Dice& dice) {
    GenerateOptions options = random_settings(dice, dice.pick(standard_levels()), 50);
    options.omit_times = dice.one_in(3);
    const std::string text = text_of(options);
    EXPECT_EQ(std::ranges::count(text, '\n'), 50);
    EXPECT_EQ(lines_of(history_of(text)), lines_of(generate_history(options)));
    EXPECT_EQ(text, text_of(options));
    ++options.seed;
    EXPECT_NE(text, text_of(options));
    return !HasFailure();
  });
}

TEST(Generate, SettingsShapeTheHistory) {
  const History history = generate_history({.transactions = 2000,
                                            .keys = 50,
                                            .hot_key = true,
                                            .read_share = 0.8,
                                            .values = 3,
                                            .abort_share = 0.2,
                                            .unknown_share = 0.1,
                                            .by_session = true,
                                            .omit_times = true});
  std::map<Status, int> outcomes;
  int reads = 0;
  for (const TxnId t : history.transactions()) {
    ++outcomes[history.status(t)];
    reads += static_cast<int>(std::ranges::count_if(history.ops(t), &Operation::is_read));
    EXPECT_TRUE(std::ranges::any_of(history.ops(t), [&](const Operation& op) {
      return history.datum(op.key()) == Datum::of(0);
    }));
  }
  EXPECT_NEAR(outcomes[Status::aborted], 400, 80);
  EXPECT_NEAR(outcomes[Status::unknown], 200, 60);
  EXPECT_NEAR(reads, 12800, 300);
  EXPECT_EQ(history.key_count(), 50);
  EXPECT_EQ(history.value_count(), 50 * 4);
  EXPECT_FALSE(history.has_times());
  for (const SessionId session : history.sessions()) {
    const std::span<const TxnId> members = history.members(session);
    EXPECT_EQ(index(members.back()) - index(members.front()) + 1, members.size());
  }
}

TEST(Generate, ListKeysRetire) {
  const History history = generate_history({.lists = true, .keys = 3, .list_length = 5});
  EXPECT_GT(history.key_count(), 500);
  for (const ListId list : ids<ListId>(history.list_count()))
    EXPECT_LE(history.node(list).length, 5);
}

// Ordinary transactions have eight operations, and planted ones fewer.
History planted_part(const History& history) {
  std::vector<TxnId> planted;
  for (const TxnId t : history.transactions()) {
    if (history.ops(t).size() == 8) continue;
    planted.push_back(t);
    EXPECT_NEAR(index(t), 500, 50);
    EXPECT_GT(history.members(history.session(t)).size(), 10);
  }
  return SubHistories(history).of(planted).history;
}

TEST(Generate, PlantedAnomaliesSeparateTwoLevels) {
  const std::map<std::string_view, std::pair<std::string, std::string>> allowed_and_forbidden{
      {"aborted-read", {"ru", "rc"}},
      {"intermediate-read", {"ru", "rc"}},
      {"garbage-read", {"ru", "rc"}},
      {"circular-information-flow", {"ru", "rc"}},
      {"non-repeatable-read", {"rc", "ra"}},
      {"fractured-read", {"rc", "ra"}},
      {"causality-violation", {"ra", "psi"}},
      {"lost-update", {"ra", "psi"}},
      {"long-fork", {"psi", "si"}},
      {"write-skew", {"strong-si", "ser"}},
      {"phantom", {"repeatable-read", "ra"}},
      {"predicate-write-skew", {"repeatable-read+si", "ser"}},
      {"stale-read", {"strong-session-ser", "strong-si"}},
      {"misses-own-write", {"ser", "rmw"}},
      {"non-monotonic-read", {"ser", "mr"}}};
  for (const std::string_view anomaly : plantable_anomalies()) {
    for (const bool lists : {false, true}) {
      const GenerateOptions options{.lists = lists, .anomaly = std::string(anomaly)};
      if (lists && allowed_and_forbidden.at(anomaly).first.starts_with("repeatable-read")) {
        EXPECT_THROW(generate_history(options), InputError) << "a scan reads registers";
        continue;
      }
      const History history = generate_history(options);
      EXPECT_EQ(history.transaction_count(), 1000);
      const History part = planted_part(history);
      const auto& [allowed, forbidden] = allowed_and_forbidden.at(anomaly);
      EXPECT_TRUE(search_by_brute_force(part, parse_guarantee(allowed))) << anomaly;
      EXPECT_FALSE(search_by_brute_force(part, parse_guarantee(forbidden))) << anomaly;
    }
  }
}

TEST(Generate, RefusesNonsense) {
  const std::vector<GenerateOptions> rows{{.level = Level::mixed},
                                          {.transactions = 0},
                                          {.sessions = 0},
                                          {.operations = 0},
                                          {.keys = 0},
                                          {.read_share = 1.5},
                                          {.lists = true, .values = 3},
                                          {.abort_share = 0.6, .unknown_share = 0.6},
                                          {.anomaly = "gremlin"},
                                          {.sessions = 3, .anomaly = "long-fork"},
                                          {.transactions = 3, .anomaly = "long-fork"}};
  for (const GenerateOptions& options : rows) EXPECT_THROW(text_of(options), InputError);
  EXPECT_EQ(generate_history({.transactions = 4, .anomaly = "long-fork"}).transaction_count(), 4);
}

}  // namespace
}  // namespace isoproof::tests
