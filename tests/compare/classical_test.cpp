#include "research/classical/classical.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "research/brute_force/brute_force.h"
#include "tests/histories/cases.h"
#include "tests/histories/random_settings.h"

namespace isoproof::tests {
namespace {

using enum Level;

// Each classical definition, and the commit test that the paper proves it equal to.
const std::vector<std::pair<Level, Level>> kTwins{{adya_pl_1, read_uncommitted},
                                                  {adya_pl_2, read_committed},
                                                  {adya_pl_2_plus, parallel_snapshot_isolation},
                                                  {adya_pl_si, snapshot_isolation},
                                                  {adya_pl_3, serializable},
                                                  {cerone_psi, parallel_snapshot_isolation}};

// An execution that was found must also stand without its choices, as a saved witness does.
bool allows(Level definition, const History& history) {
  const std::optional<Execution> found = find_classical_execution(history, definition);
  if (!found) return false;
  EXPECT_FALSE(check_classical_execution(history, definition, *found)) << lines_of(history);
  EXPECT_FALSE(check_classical_execution(history, definition, {found->order})) << lines_of(history);
  return true;
}

bool some_order_passes(Level definition, const History& history) {
  for (unsigned members = 0; members < 1U << history.transaction_count(); ++members) {
    Execution execution;
    for (const TxnId t : history.transactions()) {
      if ((members >> index(t) & 1) != 0) execution.order.push_back(t);
    }
    do {
      const auto failure = check_classical_execution(history, definition, execution);
      if (!failure) return true;
      if (!failure->level) break;
    } while (std::ranges::next_permutation(execution.order).found);
  }
  return false;
}

Execution order_of(const std::vector<std::size_t>& numbers) {
  Execution execution;
  for (const std::size_t number : numbers) execution.order.push_back(id_at<TxnId>(number - 1));
  return execution;
}

TEST(Classical, AgreesWithTheLabels) {
  for (const Case& labelled : all_cases()) {
    for (const Label& label : labelled.labels) {
      for (const auto& [definition, level] : kTwins) {
        if (label.guarantee != Guarantee{{level}}) continue;
        EXPECT_EQ(allows(definition, labelled.history), label.holds)
            << labelled.name << " at " << info(definition).name;
      }
    }
  }
}

TEST(Classical, SearchAgreesWithAllOrdersAndWithTheCommitTests) {
  for_rounds(2000, 61, [](Dice& dice) {
    const History history = small_history(dice);
    for (const auto& [definition, level] : kTwins) {
      const bool verdict = allows(definition, history);
      EXPECT_EQ(verdict, some_order_passes(definition, history)) << info(definition).name;
      EXPECT_EQ(verdict, search_by_brute_force(history, {{level}}).has_value())
          << info(definition).name;
    }
    EXPECT_FALSE(HasFailure()) << lines_of(history);
    return !HasFailure();
  });
}

TEST(Classical, AllowsWhatASimulatedStoreOfItsLevelDoes) {
  for_rounds(30, 62, [](Dice& dice) {
    for (const auto& [definition, level] : kTwins) {
      const History history = generate_history(random_settings(dice, level, 24));
      EXPECT_TRUE(allows(definition, history)) << info(definition).name << lines_of(history);
    }
    return !HasFailure();
  });
}

TEST(Classical, NamesWhatAnOrderBreaks) {
  struct Row {
    std::string history;
    Level definition;
    std::vector<std::size_t> order;
    std::string message;
  };
  const std::vector<Row> rows{
      {"list-write-cycle", adya_pl_1, {1, 2, 3}, "G0: the list y, as t3"},
      {"aborted-read", adya_pl_2, {2}, "G1a: t2"},
      {"unknown-outcome-observed", adya_pl_2, {2}, "G1a: t2"},
      {"intermediate-read", adya_pl_2, {1, 2}, "G1b: t2"},
      {"garbage-read", adya_pl_2, {1, 2}, "no one had written"},
      {"ignores-own-write", adya_pl_2, {1, 2}, "does not see its own write"},
      {"list-skips-an-append", adya_pl_1, {1, 2, 3, 4}, "G0: the list y, as t4"},
      {"circular-information-flow", adya_pl_2, {1, 2}, "G1c: the cycle t1 -> t2 -> t1"},
      {"lost-update", adya_pl_2_plus, {1, 2}, "G-single: the cycle t2 -> t1 -> t2"},
      {"serial", adya_pl_si, {2, 1, 3}, "G-SIa: t2"},
      {"long-fork", adya_pl_si, {1, 2, 3, 4}, "G-SIb"},
      {"bank-write-skew", adya_pl_3, {1, 2}, "G2: the cycle t1 -> t2 -> t1"},
      {"backward-read-in-transaction", cerone_psi, {1, 2}, "INT: t2"},
      {"causality-violation", cerone_psi, {1, 2, 3}, "EXT: t3"},
      {"serial", cerone_psi, {2, 1, 3}, "not arbitrated before"},
      {"serial", adya_pl_1, {1, 2}, "lacks t3"},
      {"serial", adya_pl_1, {1, 2, 3, 1}, "t1 twice"},
      {"serial", adya_pl_1, {1, 2, 3, 4}, "that the history lacks"},
      {"aborted-read", adya_pl_1, {1, 2}, "t1, which aborted"},
  };
  for (const Row& row : rows) {
    const auto failure =
        check_classical_execution(classic(row.history), row.definition, order_of(row.order));
    const std::string message = failure ? failure->message : "no failure";
    EXPECT_NE(message.find(row.message), std::string::npos) << row.history << ": " << message;
  }
}

TEST(Classical, RefusesAChoiceOfAnotherValue) {
  Execution execution = order_of({1, 2, 3});
  execution.choices = {{OpId{1}, kInitialState}};
  EXPECT_TRUE(check_classical_execution(classic("serial"), adya_pl_3, execution));
}

TEST(Classical, StopsAtTheDeadlineAndOnLongHistories) {
  EXPECT_THROW(find_classical_execution(classic("serial"), adya_pl_3, Deadline::after(0)), Stopped);
  const History too_long = generate_history({.transactions = kMaxClassicalTransactions + 1});
  EXPECT_THROW(find_classical_execution(too_long, adya_pl_3), Stopped);
}

}  // namespace
}  // namespace isoproof::tests
