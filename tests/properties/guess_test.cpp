// The local searches may give up, but what they return has to be right.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "checker/hints/annealing/better_orders.h"
#include "checker/hints/annealing/smoothing.h"
#include "checker/hints/repair/repair_search.h"
#include "checker/hints/serial_guess/serial_order.h"
#include "checker/likely_order.h"
#include "evidence/check.h"
#include "kernel/replay.h"
#include "model/history_builder.h"
#include "tests/histories/random_settings.h"
#include "tests/properties/evidence.h"

namespace isoproof::tests {
namespace {

constexpr std::array kRepairable{Level::read_atomic, Level::parallel_snapshot_isolation,
                                 Level::transactional_causal, Level::sequential, Level::prefix};

// Whether it finds an execution, which then has to replay.
bool repairs(const History& history, const Guarantee& guarantee) {
  const Sources sources(history, {});
  if (!guessing::can_repair(sources, guarantee)) return false;
  const std::optional<Execution> execution =
      guessing::repair(sources, likely_order(sources, {}), guarantee, {}).finish();
  if (!execution) return false;
  EXPECT_FALSE(replay(history, guarantee, Witness{{{{}, *execution}}}, {}))
      << recipe(history, guarantee);
  return true;
}

TEST(Repairs, NeverExplainAViolation) {
  std::size_t found = 0;
  for_rounds(300, 30, [&](Dice& dice) {
    found += repairs(any_small_history(dice), {{dice.pick(kRepairable)}}) ? 1 : 0;
    return !HasFailure();
  });
  EXPECT_GT(found, 20U);
}

TEST(Repairs, FindTheExecutionsOfStoresWithFewValues) {
  for (const Level level : kRepairable) {
    const History history = generate_history(
        {.level = level, .transactions = 2000, .values = 10, .unknown_share = 0.01});
    EXPECT_TRUE(repairs(history, {{level}})) << info(level).name;
  }
}

// Whether it finds an order, which then has to replay.
bool finds_serial_order(const History& history, bool keeps_real_time) {
  if (!guessing::may_find_serial_order(history)) return false;
  const guessing::SerialOrder found = guessing::find_serial_order(
      history, likely_order(Sources(history, {}), {}), keeps_real_time, {});
  if (found.order.empty()) return false;
  Guarantee guarantee{{Level::strong_session_serializable}};
  if (keeps_real_time) guarantee.parts.push_back(Level::strict_serializable);
  EXPECT_FALSE(replay(history, guarantee, Execution{found.order, {}}))
      << recipe(history, guarantee);
  return true;
}

TEST(SerialOrders, NeverExplainAViolation) {
  std::size_t found = 0;
  for_rounds(1500, 32, [&](Dice& dice) {
    const History history =
        dice.one_in(4) ? generate_history(random_settings(dice, dice.pick(standard_levels()), 80))
                       : any_small_history(dice);
    found += finds_serial_order(history, dice.one_in(2)) ? 1 : 0;
    return !HasFailure();
  });
  EXPECT_GT(found, 100U);
}

TEST(SerialOrders, AreFoundUnderContentionAndAmongManyClients) {
  const Level level = Level::strict_serializable;
  for (const GenerateOptions& settings : std::vector<GenerateOptions>{
           {.level = level, .transactions = 3000, .sessions = 24, .operations = 8, .keys = 100},
           {.level = level,
           .transactions = 3000,
           .keys = 500,
           .abort_share = 0.1,
           .unknown_share = 0.05},
           {.level = level,
           .transactions = 8000,
           .sessions = 1000,
           .operations = 8,
           .keys = 2000}}) {
    EXPECT_TRUE(finds_serial_order(generate_history(settings), true)) << settings.sessions;
  }
}

TEST(SerialOrders, SpareLargeHistoriesTheirEncoding) {
  for (const std::string anomaly : {"", "write-skew", "lost-update", "aborted-read"}) {
    const History history = generate_history({.level = Level::strict_serializable,
                                              .transactions = 5000,
                                              .operations = 8,
                                              .keys = 1000,
                                              .anomaly = anomaly});
    const Result result = check(history, {{Level::strict_serializable}});
    EXPECT_EQ(result.verdict, anomaly.empty() ? Verdict::holds : Verdict::violated) << anomaly;
    EXPECT_EQ(result.decided_by, Method::serial_guess) << anomaly;
  }
}

TEST(SerialOrders, SuspectTheMembersOfACycleThatCannotBeBroken) {
  HistoryBuilder builder;
  const KeyId other = builder.key(Datum::of("other"));
  for (std::int64_t i = 0; i < 200; ++i) {
    builder.begin({});
    const bool skews = i == 100 || i == 101;
    if (skews) builder.read(builder.key(Datum::of(i % 2)), Datum::null());
    builder.write(skews ? builder.key(Datum::of(1 - i % 2)) : other, Datum::of(i));
  }
  const History history = std::move(builder).finish();
  const guessing::SerialOrder found =
      guessing::find_serial_order(history, history.transactions().to_vector(), false, {});
  EXPECT_TRUE(found.order.empty());
  EXPECT_EQ(found.suspects, (std::vector{TxnId{100}, TxnId{101}}));
}

TEST(BetterOrders, HoldEachTransactionOnce) {
  for_rounds(60, 31, [](Dice& dice) {
    GenerateOptions settings = random_settings(dice, dice.pick(standard_levels()), 60);
    settings.lists = false;
    const History history = dice.one_in(2) ? any_small_history(dice) : generate_history(settings);
    const SubHistories parts(history);
    const Subject subject(parts, {});
    guessing::BetterOrders orders(subject, {});
    for (std::size_t number = 0; number < 2; ++number) {
      const std::span<const TxnId> order = orders.get(number).finish();
      EXPECT_TRUE(order.empty() || std::ranges::is_permutation(order, subject.likely_order()))
          << lines_of(history);
    }
    return !HasFailure();
  });
}

TEST(BetterOrders, CopeWithTimesThatADoubleCannotTellApart) {
  Draft draft = Draft::of(generate_history({.transactions = 200}));
  for (Draft::Transaction& t : std::span(draft.transactions).subspan(1))
    t.start = t.end = 1'700'000'000'000'000'000 + t.end.value_or(0);
  const History history = draft.build();
  const Sources sources(history, {});
  const std::vector<TxnId> likely = likely_order(sources, {});
  guessing::CommitTimes moments(sources, likely, true);
  guessing::smooth(moments, {});
  EXPECT_TRUE(std::ranges::all_of(likely, [&](TxnId t) { return std::isfinite(moments[t]); }));
}

TEST(BetterOrders, RecoverASerialOrderFromClientLogsWithFewValues) {
  const History history = generate_history(
      {.transactions = 300, .sessions = 4, .values = 3, .by_session = true, .omit_times = true});
  const SubHistories parts(history);
  const Subject subject(parts, {});
  const auto is_serial = [&](std::span<const TxnId> order) {
    return !replay(history, {{Level::serializable}}, Execution{{order.begin(), order.end()}});
  };
  ASSERT_FALSE(is_serial(subject.likely_order()));
  guessing::BetterOrders orders(subject, {});
  bool found = false;
  for (std::size_t number = 0; number < 7 && !found; ++number)
    found = is_serial(orders.get(number).finish());
  EXPECT_TRUE(found);
}

}  // namespace
}  // namespace isoproof::tests
