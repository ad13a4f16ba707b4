// The local searches may give up, but what they return has to be right.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "checker/guess/better_orders.h"
#include "checker/guess/repair_search.h"
#include "checker/guess/smoothing.h"
#include "checker/likely_order.h"
#include "model/reference/replay.h"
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
      guessing::repair(sources, likely_order(sources, {}), guarantee, {});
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

TEST(BetterOrders, HoldEachTransactionOnce) {
  for_rounds(60, 31, [](Dice& dice) {
    GenerateOptions settings = random_settings(dice, dice.pick(standard_levels()), 60);
    settings.lists = false;
    const History history = dice.one_in(2) ? any_small_history(dice) : generate_history(settings);
    const Sources sources(history, {});
    if (!guessing::BetterOrders::can_help(sources)) return true;
    const std::vector<TxnId> likely = likely_order(sources, {});
    guessing::BetterOrders orders(sources, likely);
    for (int round = 0; round < 2; ++round) {
      if (const auto order = orders.next({})) {
        EXPECT_TRUE(std::ranges::is_permutation(*order, likely)) << lines_of(history);
      }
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
  guessing::Moments moments(sources, likely, true);
  guessing::smooth(moments, {});
  EXPECT_TRUE(std::ranges::all_of(likely, [&](TxnId t) { return std::isfinite(moments[t]); }));
}

TEST(BetterOrders, RecoverASerialOrderFromClientLogsWithFewValues) {
  const History history = generate_history(
      {.transactions = 300, .sessions = 4, .values = 3, .by_session = true, .omit_times = true});
  const Sources sources(history, {});
  const std::vector<TxnId> likely = likely_order(sources, {});
  const auto is_serial = [&](const std::vector<TxnId>& order) {
    return !replay(history, {{Level::serializable}}, Witness{{{{}, {order, {}}}}}, {});
  };
  ASSERT_FALSE(is_serial(likely));
  guessing::BetterOrders orders(sources, likely);
  bool found = false;
  for (int round = 0; round < 7 && !found; ++round)
    found = is_serial(orders.next({}).value_or(likely));
  EXPECT_TRUE(found);
}

}  // namespace
}  // namespace isoproof::tests
