// The logs of the two searches: their own are accepted, and none is against a history that holds.
#include <gtest/gtest.h>

#include "checker/likely_order.h"
#include "checker/log_writer.h"
#include "checker/refinement_loop.h"
#include "encodings/state_encoding.h"
#include "kernel/state_log.h"
#include "research/brute_force/brute_force.h"
#include "research/generate/generate.h"
#include "solver/states/search.h"
#include "tests/properties/evidence.h"

namespace isoproof::tests {
namespace {

bool is_satisfied(const History& history, const Guarantee& guarantee) {
  return search_by_brute_force(history, guarantee).has_value();
}

std::optional<NogoodLog> log_of_orders(const History& history, const Guarantee& guarantee) {
  if (guarantee.per_session()) return std::nullopt;
  const Sources sources(history, {});
  Encoding encoding = encode(sources, likely_order(sources, {}), guarantee, {}, {}, {true});
  LogWriter writer(encoding);
  solver::Counters counters;
  const Solution solution =
      solve_and_refine(encoding, solver::make_order_solver, {encoding.problem, writer, counters},
                       solver::Effort::unbounded)
          .finish();
  if (!std::holds_alternative<solver::Core>(solution)) return std::nullopt;
  return std::move(writer).finish();
}

std::optional<StateLog> log_of_states(const History& history, const Guarantee& guarantee) {
  if (!has_state_encoding(history, guarantee)) return std::nullopt;
  const StateEncoding encoding =
      encode_states(history, likely_order(Sources(history, {}), {}), guarantee, {});
  const solver::StateOutcome outcome =
      solver::search_states(encoding.problem, solver::make_depth_first, 1 << 20, {}).finish();
  if (!outcome.refutation) return std::nullopt;
  StateLog log;
  for (const auto [from, action] : outcome.refutation->states) {
    log.states.push_back({StateLog::StateId{index(from)},
                          log.states.empty() ? kNone<TxnId> : encoding.transactions[action]});
  }
  return log;
}

// A true log is the best forgery: it is tried at the levels that hold, and on a history that
// differs by one small change.
template <typename LogOf>
void expect_only_true_logs_to_pass(const LogOf& log_of, std::uint64_t salt) {
  std::size_t rejected = 0;
  for_rounds(1500, salt, [&](Dice& dice) {
    const History history = small_history(dice);
    Draft draft = Draft::of(history);
    mutate(draft, dice);
    const History changed = draft.build();
    const std::vector<Guarantee> guarantees = levels_and_combinations(dice, 3);
    for (const Guarantee& guarantee : guarantees) {
      const auto log = log_of(history, guarantee);
      if (!log) continue;
      EXPECT_EQ(check_log(history, guarantee, *log), std::nullopt) << recipe(history, guarantee);
      const auto expect_rejection = [&](const History& other, const Guarantee& level) {
        if (!is_satisfied(other, level)) return;
        EXPECT_TRUE(check_log(other, level, *log))
            << recipe(history, guarantee) << recipe(other, level);
        ++rejected;
      };
      expect_rejection(history, dice.pick(guarantees));
      if (changed.transaction_count() == history.transaction_count() &&
          changed.operation_count() == history.operation_count() && changed.has_times())
        expect_rejection(changed, guarantee);
    }
    return !testing::Test::HasFailure();
  });
  EXPECT_GT(rejected, 200U);
}

TEST(Logs, OnlyATrueLogOfNogoodsPasses) { expect_only_true_logs_to_pass(log_of_orders, 51); }

TEST(Logs, OnlyATrueLogOfStatesPasses) { expect_only_true_logs_to_pass(log_of_states, 52); }

TEST(Logs, NoneSurvivesTheLossOfItsEnd) {
  const History history = generate_history({.level = Level::parallel_snapshot_isolation,
                                            .transactions = 25,
                                            .sessions = 4,
                                            .keys = 3,
                                            .values = 5,
                                            .anomaly = "long-fork"});
  const Guarantee guarantee{{Level::strong_session_serializable}};
  StateLog states = log_of_states(history, guarantee).value();
  NogoodLog nogoods = log_of_orders(history, guarantee).value();
  ASSERT_GT(states.states.size(), 1U);
  states.states.pop_back();
  for (NogoodLog::Line& line : nogoods.lines) {
    if (line.nogood.empty()) line.from.pop_back();
  }
  EXPECT_TRUE(check_log(history, guarantee, states));
  EXPECT_TRUE(check_log(history, guarantee, nogoods));
}

TEST(Methods, EachCompleteOneAgreesWithBruteForce) {
  for_rounds(1500, 53, [](Dice& dice) {
    const History history = any_small_history(dice, 6);
    for (const Guarantee& guarantee : levels_and_combinations(dice, 8)) {
      Method method = dice.one_in(50) ? Method::z3 : Method::clauses;
      if (has_state_encoding(history, guarantee) && dice.one_in(2))
        method = dice.one_in(2) ? Method::states : Method::beam;
      CheckOptions options = with_only(method);
      options.evidence_seconds = 0;
      const Result result = check(history, guarantee, options);
      EXPECT_EQ(result.verdict,
                is_satisfied(history, guarantee) ? Verdict::holds : Verdict::violated)
          << result.reason << recipe(history, guarantee);
      EXPECT_EQ(result.decided_by, method);
      EXPECT_EQ(result.statistics.faults, 0U) << recipe(history, guarantee);
    }
    return !HasFailure();
  });
}

// Beyond brute force, each side has been checked by the kernel, so a disagreement is a bug in it.
TEST(Methods, TheSearchesAgree) {
  constexpr std::array kLevels{Level::serializable,
                               Level::strong_session_serializable,
                               Level::strict_serializable,
                               Level::snapshot_isolation,
                               Level::strong_session_snapshot_isolation,
                               Level::strong_snapshot_isolation,
                               Level::prefix};
  for_rounds(150, 54, [&](Dice& dice) {
    GenerateOptions settings{.level = dice.pick(standard_levels()),
                             .transactions = dice.between(8, 16),
                             .seed = dice.below(1000000),
                             .sessions = dice.between(2, 6),
                             .keys = dice.between(2, 4),
                             .values = dice.between(2, 3)};
    settings.unknown_share = dice.one_in(2) ? 0.2 : 0;
    const History history = generate_history(settings);
    for (const Level level : kLevels) {
      const bool expected = holds(history, {{level}}, with_only(Method::states));
      for (const Method method : {Method::orders, Method::clauses, Method::beam}) {
        EXPECT_EQ(holds(history, {{level}}, with_only(method)), expected)
            << name_of(method) << recipe(history, {{level}});
      }
    }
    return !HasFailure();
  });
}

TEST(Methods, ThoseThatKeepNearTheLikelyOrderFindAStoresOwn) {
  for (const Level level : {Level::serializable, Level::snapshot_isolation}) {
    const History history = generate_history({.level = level,
                                              .transactions = 100,
                                              .sessions = 8,
                                              .keys = 12,
                                              .values = 4,
                                              .unknown_share = 0.05,
                                              .omit_times = true});
    for (const Method method : {Method::beam, Method::nearby}) {
      const Result result = check(history, {{level}}, with_only(method));
      EXPECT_TRUE(is_proven(history, result, true)) << name_of(method);
      EXPECT_EQ(result.decided_by, method);
    }
  }
}

}  // namespace
}  // namespace isoproof::tests
