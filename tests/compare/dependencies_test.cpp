#include <gtest/gtest.h>

#include <set>

#include "evidence/check.h"
#include "research/compare/dependency_counts.h"
#include "research/compare/dependency_plot.h"
#include "tests/histories/cases.h"
#include "tests/histories/draft.h"

namespace isoproof::tests {
namespace {

Execution as_listed(const History& history) {
  Execution execution;
  for (const TxnId t : history.transactions()) execution.order.push_back(t);
  return execution;
}

// By the paper's definition, for a history that is listed in order and repeats no value.
std::vector<double> count_naively(const History& history, bool with_sites) {
  IdVector<TxnId, std::set<TxnId>> reached(history.transaction_count());
  std::vector<double> counts;
  for (const TxnId t : history.transactions()) {
    for (std::size_t i = index(t); i-- > 0;) {
      const auto u = id_at<TxnId>(i);
      bool depends = with_sites && history.session(u) == history.session(t);
      for (const Operation& a : history.ops(u)) {
        for (const Operation& b : history.ops(t)) {
          depends |= a.is_write() && a.key() == b.key() && (b.is_write() || a.value() == b.value());
        }
      }
      if (depends && reached[t].insert(u).second)
        reached[t].insert(reached[u].begin(), reached[u].end());
    }
    counts.push_back(static_cast<double>(reached[t].size()));
  }
  return counts;
}

TEST(Dependencies, FollowReadsOverwritesAndSites) {
  const History history = history_of(R"({"session": "a", "ops": [["w", "x", 1]]}
      {"session": "a", "ops": [["append", "y", 2]]}
      {"session": "b", "ops": [["r", "y", [2]], ["w", "z", 3]]}
      {"session": "c", "ops": [["w", "z", 4], ["r", "z", 4]]}
      {"session": "d", "ops": [["r", "x", null]]})");
  const DependencyCounts counts = count_dependencies(history, as_listed(history), 0);
  EXPECT_EQ(counts.pl_2_plus, (std::vector<double>{0, 0, 1, 2, 0}));
  EXPECT_EQ(counts.per_site_si, (std::vector<double>{0, 1, 2, 3, 0}));
  EXPECT_EQ(count_dependencies(history, as_listed(history), 1).per_site_si,
            (std::vector<double>{0, 1, 2, 3, 4}));
}

TEST(Dependencies, MatchTheDefinitionOnASimulatedRun) {
  const History history = simulate_sites({.transactions = 600, .keys = 1000}, 7);
  EXPECT_EQ(history.session_count(), 3);
  EXPECT_EQ(history.operation_count(), 600 * 6);
  EXPECT_TRUE(holds(history, {{Level::strong_session_snapshot_isolation}}));
  const DependencyCounts counts = count_dependencies(history, as_listed(history), 0);
  EXPECT_EQ(counts.pl_2_plus, count_naively(history, false));
  EXPECT_EQ(counts.per_site_si, count_naively(history, true));
}

TEST(Dependencies, AreEstimatedOnLongRuns) {
  const DependencyCounts counts =
      simulate_dependencies({.transactions = 100'001, .sites = 1, .reads = 0, .writes = 0}, 1, 1);
  EXPECT_EQ(counts.stride, 2);
  EXPECT_NEAR(counts.per_site_si.back(), 100'000, 2);
  EXPECT_EQ(counts.pl_2_plus.back(), 0);
}

TEST(Dependencies, TakeAnOrderFromAnyHistory) {
  EXPECT_EQ(order_for_counting(classic("serial")).level, Level::strong_session_snapshot_isolation);
  EXPECT_EQ(order_for_counting(classic("long-fork")).level, Level::parallel_snapshot_isolation);
  EXPECT_EQ(order_for_counting(classic("lost-update")).level, Level::read_committed);
  EXPECT_EQ(order_for_counting(classic("aborted-read")).execution.order, std::vector{TxnId{1}});
}

TEST(Dependencies, PlotOnlyFiniteNumbers) {
  for (const DependencyCounts& counts :
       {DependencyCounts{}, DependencyCounts{{0}, {0}}, DependencyCounts{{0, 0, 1}, {0, 1, 2}}}) {
    const std::string svg = plot_dependencies(counts, true);
    EXPECT_TRUE(svg.starts_with("<svg") && svg.ends_with("</svg>\n"));
    EXPECT_EQ(svg.find("nan"), std::string::npos);
    EXPECT_EQ(svg.find("inf"), std::string::npos);
  }
}

}  // namespace
}  // namespace isoproof::tests
