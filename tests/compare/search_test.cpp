#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "research/brute_force/brute_force.h"
#include "research/compare/fillings.h"
#include "research/compare/lattice.h"
#include "research/compare/theorems.h"
#include "support/errors.h"
#include "tests/histories/cases.h"
#include "tests/histories/random_history.h"

namespace isoproof::tests {
namespace {

// Transactions and operations, or zeros.
using Measure = std::pair<std::size_t, std::size_t>;

Measure measure(const std::optional<Separator>& found) {
  return found ? Measure{found->history.transaction_count(), found->history.operation_count()}
               : Measure{};
}

Comparison compare_names(std::string_view first, std::string_view second, const Bounds& bounds) {
  return compare_guarantees(parse_guarantee(first), parse_guarantee(second), bounds);
}

Guarantee comparable_guarantee(Dice& dice) {
  Guarantee guarantee = random_combination(dice);
  if (guarantee.has(Level::mixed) || dice.one_in(2)) return {{dice.pick(standard_levels())}};
  return guarantee;
}

// Against the known numbers of sets of lists, of orders, and of labelled interval orders.
TEST(Enumeration, ListsEachOrderOnce) {
  const auto distinct = [](const std::vector<compare::Precedence>& orders) {
    EXPECT_EQ(std::set(orders.begin(), orders.end()).size(), orders.size());
    return orders.size();
  };
  EXPECT_EQ(distinct(compare::session_orders(5, 5)), 501);
  EXPECT_EQ(distinct(compare::session_orders(5, 1)), 120);
  EXPECT_EQ(distinct(compare::session_orders(4, 2)), 24 + 36);
  EXPECT_EQ(distinct(compare::interval_orders(5)), 3451);
}

// A sketch with s symmetries stands for 3! 2! / s histories whose keys and transactions have names.
TEST(Enumeration, StandsForEveryHistoryOnce) {
  const compare::Shapes shapes({.transactions = 3, .operations = 3, .keys = 2}, 1, false);
  std::size_t named = 0;
  shapes.for_each_pick([&](compare::Shapes::Pick pick) {
    const std::optional<compare::Shape> shape = shapes.shape_of(pick);
    return !shape || for_each_filling(*shape, [&](const compare::Sketch&, auto symmetries) {
      named += 12 / (symmetries.size() + 1);
      return true;
    });
  });
  // Who is alone on a key, which key, whether it writes; then rr, ww, or rw or wr with two values.
  EXPECT_EQ(named, 3 * 2 * 2 * (1 + 1 + 2 * 2));
}

TEST(Compare, FindsTheTextbookAnomalies) {
  const auto smallest = [](std::string_view stronger, std::string_view weaker) {
    const Comparison result = compare_names(stronger, weaker, {});
    EXPECT_EQ(result.relation(), "stronger");
    return result.only_second ? lines_of(result.only_second->history) : "";
  };
  EXPECT_EQ(smallest("ser", "si"), lines_of(history_of(R"({"ops": [["r", "x", null], ["w", "y", 1]]}
      {"ops": [["r", "y", null], ["w", "x", 2]]})")));
  EXPECT_EQ(smallest("si", "psi"), lines_of(history_of(R"({"ops": [["w", "x", 1]]}
      {"ops": [["w", "y", 2]]}
      {"ops": [["r", "x", null], ["r", "y", 2]]}
      {"ops": [["r", "x", 1], ["r", "y", null]]})")));
  EXPECT_EQ(smallest("psi", "ra"), lines_of(history_of(R"({"ops": [["r", "x", null], ["w", "x", 1]]}
      {"ops": [["r", "x", null], ["w", "x", 2]]})")));
}

TEST(Compare, RespectsEachBound) {
  struct Row {
    std::string_view first, second;
    Bounds bounds;
    std::string_view relation;
  };
  const std::vector<Row> rows{
      {"psi", "si", {.transactions = 4}, "weaker"},
      {"psi", "si", {.transactions = 3}, "equivalent"},
      {"psi", "si", {.operations = 5}, "equivalent"},
      {"psi", "si", {.keys = 1}, "equivalent"},
      {"si", "ser", {.length = 1}, "equivalent"},
      {"ser+causal", "ser", {.operations = 4}, "incomparable"},
      {"ser+causal", "ser", {.operations = 4, .sessions = 1}, "stronger"},
      {"ru", "rmw", {.operations = 4, .list_operations = 0}, "weaker"},
      {"ru", "rmw", {.operations = 4}, "incomparable"},
      {"strict-ser", "strong-session-ser", {.operations = 4}, "stronger"},
      {"strict-ser",
       "strong-session-ser",
       {.operations = 4, .overlapping_sessions = true},
       "incomparable"},
  };
  for (const Row& row : rows) {
    EXPECT_EQ(compare_names(row.first, row.second, row.bounds).relation(), row.relation)
        << row.first << " and " << row.second << ", " << row.bounds.describe();
  }
}

TEST(Compare, RefusesOrStops) {
  EXPECT_THROW(compare_names("mixed", "si", {}), InputError);
  EXPECT_THROW(compare_names("ser", "si", {.transactions = 0}), InputError);
  EXPECT_THROW(compare_names("ser", "si", {.operations = Bounds::kMaxOperations + 1}), InputError);
  const Guarantee level{{Level::serializable}};
  EXPECT_EQ(compare_guarantees(level, level, {}, {Deadline::after(0)}).relation(), "unknown");
}

TEST(Compare, PruningChangesNoAnswer) {
  for_rounds(20, 63, [](Dice& dice) {
    const Guarantee allower = comparable_guarantee(dice);
    const Guarantee forbidder = comparable_guarantee(dice);
    Bounds bounds{.operations = 4,
                  .sessions = dice.between(1, 4),
                  .list_operations = dice.between(2, 3),
                  .irregular_operations = 3,
                  .overlapping_sessions = dice.one_in(2)};
    const Measure pruned = measure(find_separator(allower, forbidder, bounds));
    bounds.prune = false;
    EXPECT_EQ(pruned, measure(find_separator(allower, forbidder, bounds)))
        << flags_of(allower) << " but not " << flags_of(forbidder) << ", " << bounds.describe();
    return !HasFailure();
  });
}

TEST(Compare, FindsNothingLargerThanARandomSeparator) {
  std::size_t separators = 0;
  for_rounds(3000, 64, [&](Dice& dice) {
    const History history = small_history(dice, 4);
    const Guarantee allower = comparable_guarantee(dice);
    const Guarantee forbidder = comparable_guarantee(dice);
    const Measure size{history.transaction_count(), history.operation_count()};
    if (size.second > 4 || !search_by_brute_force(history, allower) ||
        search_by_brute_force(history, forbidder)) {
      return true;
    }
    ++separators;
    const Bounds bounds{size.first, size.second, 4, history.key_count(), size.first, 4, 4, true};
    const std::optional<Separator> found = find_separator(allower, forbidder, bounds);
    EXPECT_TRUE(found && measure(found) <= size)
        << flags_of(allower) << " but not " << flags_of(forbidder) << "\n"
        << lines_of(history);
    return !HasFailure();
  });
  EXPECT_GT(separators, 50);
}

TEST(Compare, DefaultBoundsSeparateWhatTheLabelledHistoriesDo) {
  std::set<std::pair<std::string, std::string>> tried;
  for (const Case& labelled : classic_cases()) {
    for (const auto& [allower, allowed] : labelled.labels) {
      for (const auto& [forbidder, also_allowed] : labelled.labels) {
        if (!allowed || also_allowed || !tried.emplace(allower.name(), forbidder.name()).second)
          continue;
        EXPECT_TRUE(find_separator(allower, forbidder, Bounds::default_for(allower, forbidder)))
            << allower.name() << " but not " << forbidder.name() << ", as in " << labelled.name;
      }
    }
  }
}

// The table speaks of all histories, so sessions may overlap here.
TEST(Lattice, HasEveryEdgeOfTheTableOfLevels) {
  Bounds bounds{.transactions = 4,
                .operations = 5,
                .list_operations = 4,
                .irregular_operations = 3,
                .overlapping_sessions = true};

  for (const Level level : standard_levels()) {
    for (const Level weaker : info(level).implies) {
      EXPECT_FALSE(find_separator({{level}}, {{weaker}}, bounds))
          << info(level).name << " over " << info(weaker).name;
    }
  }
}

// This also shows that at the default bounds no level is falsely called stronger than another.
TEST(Lattice, HasNoEdgeThatTheTableOfLevelsLacks) {
  for (const Level a : standard_levels()) {
    for (const Level b : standard_levels()) {
      if (implies(a, b)) continue;
      Bounds bounds = Bounds::default_for({{a}}, {{b}});
      bounds.overlapping_sessions = true;
      EXPECT_TRUE(find_separator({{a}}, {{b}}, bounds)) << info(a).name << " over " << info(b).name;
    }
  }
}

TEST(Lattice, KeepsOnlyEdgesThatDoNotFollowFromOthers) {
  using enum Level;
  const std::vector levels{read_committed, serializable, snapshot_isolation,
                           parallel_snapshot_isolation, causal};
  const Lattice lattice(levels, {.transactions = 4, .keys = 2, .list_operations = 0});
  std::set<std::pair<Level, Level>> edges;
  for (const auto& [stronger, weaker, separator] : lattice.edges()) {
    edges.emplace(stronger, weaker);
    ASSERT_NE(separator, nullptr);
    EXPECT_FALSE(search_by_brute_force(separator->history, {{stronger}}));
    EXPECT_TRUE(search_by_brute_force(separator->history, {{weaker}}));
  }
  EXPECT_EQ(edges,
            (std::set<std::pair<Level, Level>>{{serializable, snapshot_isolation},
                                               {snapshot_isolation, parallel_snapshot_isolation},
                                               {parallel_snapshot_isolation, read_committed},
                                               {causal, read_committed}}));
}

TEST(Theorems, HoldAtSmallBounds) {
  const Bounds pruned{.transactions = 4, .operations = 6, .list_operations = 5};
  const Bounds unpruned{
      .operations = 4, .list_operations = 4, .irregular_operations = 3, .prune = false};
  for (const Theorem& theorem : kTheorems) {
    for (const Bounds& bounds : {pruned, unpruned}) {
      const Comparison result = compare_names(theorem.first, theorem.second, bounds);
      EXPECT_EQ(result.relation(), "equivalent") << theorem.first << " = " << theorem.second;
      EXPECT_GT(result.examined, 1000);
    }
  }
}

}  // namespace
}  // namespace isoproof::tests
