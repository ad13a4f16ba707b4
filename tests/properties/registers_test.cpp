// Linearizable registers with few values and crashed clients, where real time rules out sources,
// symmetry is broken, and single cells are searched by their states.
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "research/brute_force/brute_force.h"
#include "tests/properties/evidence.h"

namespace isoproof::tests {
namespace {

const Guarantee kLinearizable{{Level::strict_serializable}};

// Reads, writes and compare-and-sets that take effect at distinct moments, but for `faults` reads.
Draft register_run(Dice& dice, std::size_t operations, std::size_t keys, std::size_t faults) {
  const std::size_t values = dice.between(2, 4);
  const std::size_t overlap = dice.between(1, 30);
  const std::size_t crash_odds = dice.between(3, 20);
  const auto any_value = [&] { return static_cast<int>(dice.between(1, values)); };
  Draft draft{.keys = std::vector<Draft::Key>(keys)};
  std::vector<int> state(keys, 0);
  for (std::size_t i = 0; i < operations; ++i) {
    const std::size_t key = dice.below(keys);
    const auto moment = static_cast<Time>(100 + 10 * i);
    Draft::Transaction t{.start = moment - static_cast<Time>(dice.below(overlap)),
                         .end = moment + static_cast<Time>(dice.below(overlap))};
    const std::size_t kind = dice.below(3);
    if (kind != 0) t.ops.push_back({false, key, {state[key]}});
    if (kind != 1) {
      t.ops.push_back({true, key, {any_value()}});
      if (dice.one_in(crash_odds)) {
        t.status = Status::unknown;
        t.start = moment - static_cast<Time>(dice.below(100));
        t.end.reset();
      }
      if (t.status == Status::committed || dice.one_in(2)) state[key] = t.ops.back().values[0];
    }
    draft.transactions.push_back(t);
  }
  for (; faults > 0; --faults) dice.pick(draft.transactions).ops[0].values = {any_value()};
  return draft;
}

// Wing and Gong's search, for one register and at most 64 operations.
class Linearizer {
 public:
  explicit Linearizer(const Draft& draft) : all_(draft.transactions) {}

  bool can_finish(std::uint64_t done, int value) {
    if (!seen_.emplace(done, value).second) return false;
    std::optional<Time> first_end;
    for (std::size_t i = 0; i < all_.size(); ++i) {
      if ((done >> i & 1) == 0 && all_[i].end && (!first_end || all_[i].end < first_end))
        first_end = all_[i].end;
    }
    if (!first_end) return true;
    for (std::size_t i = 0; i < all_.size(); ++i) {
      const std::vector<Draft::Op>& ops = all_[i].ops;
      if ((done >> i & 1) != 0 || all_[i].start > first_end) continue;
      if (!ops.front().writes && ops.front().values[0] != value) continue;
      if (can_finish(done | std::uint64_t{1} << i, ops.back().values[0])) return true;
    }
    return false;
  }

 private:
  const std::vector<Draft::Transaction>& all_;
  std::set<std::pair<std::uint64_t, int>> seen_;
};

TEST(Registers, AgreeWithBruteForce) {
  for_rounds(1500, 20, [](Dice& dice) {
    const History history = register_run(dice, dice.between(3, 7), dice.between(1, 2), 1).build();
    const CheckOptions options = random_options(dice);
    const Guarantee guarantee =
        dice.one_in(4) ? Guarantee{{Level::strong_snapshot_isolation}} : kLinearizable;
    EXPECT_TRUE(is_proven(history, check(history, guarantee, options),
                          search_by_brute_force(history, guarantee).has_value()))
        << recipe(history, guarantee, options);
    return !HasFailure();
  });
}

TEST(Registers, AgreeWithASearchOfStates) {
  std::size_t violated = 0;
  for_rounds(600, 21, [&](Dice& dice) {
    const Draft draft = register_run(dice, dice.between(15, 50), 1, dice.below(4));
    const History history = draft.build();
    const bool is_linearizable = Linearizer(draft).can_finish(0, 0);
    violated += is_linearizable ? 0 : 1;
    const CheckOptions options = random_options(dice);
    EXPECT_TRUE(is_proven(history, check(history, kLinearizable, options), is_linearizable))
        << recipe(history, kLinearizable, options);
    return !HasFailure();
  });
  EXPECT_GT(violated, 50U);
}

TEST(Registers, AKeyWithManyWritersAtOnceHoldsUpNoOther) {
  Draft draft{.keys = std::vector<Draft::Key>(2)};
  const auto add = [&](Draft::Op op, Time start, std::optional<Time> end) {
    draft.transactions.push_back({.status = end ? Status::committed : Status::unknown,
                                  .start = start,
                                  .end = end,
                                  .ops = {std::move(op)}});
  };
  for (int value = 1; value <= 40; ++value) add({true, 0, {value}}, 0, 10);
  for (int i = 0; i < 2; ++i) add({true, 0, {99}}, 0, std::nullopt);
  add({false, 0, {99}}, 1, 5);
  // The other key's value comes back nine times, and is written eight times.
  for (Time i = 0; i < 9; ++i) {
    if (i > 0) add({true, 1, {1}}, 100, 10'000 + i);
    add({true, 1, {2}}, 200 + 10 * i, 201 + 10 * i);
    add({false, 1, {1}}, 203 + 10 * i, 204 + 10 * i);
  }
  EXPECT_EQ(check(draft.build(), kLinearizable).verdict, Verdict::violated);
}

TEST(Registers, LongRunsWithCrashesHold) {
  for_rounds(10, 22, [](Dice& dice) {
    const History history = register_run(dice, 1000, dice.between(1, 5), 0).build();
    EXPECT_TRUE(is_proven(history, check(history, kLinearizable), true));
    return !HasFailure();
  });
}

}  // namespace
}  // namespace isoproof::tests
