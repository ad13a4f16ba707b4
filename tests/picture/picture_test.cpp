// What needs reports made by hand. The files that the program writes are tested in Python.
#include "frontend/picture/picture.h"

#include <gtest/gtest.h>

#include <random>

#include "frontend/picture/layout.h"
#include "frontend/picture/markup.h"
#include "frontend/picture/neighbourhood.h"
#include "frontend/picture/ring.h"
#include "frontend/picture/rival_tally.h"
#include "model/history_builder.h"

namespace isoproof::picture {
namespace {

bool contains(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

// Each transaction reads what the one before it wrote.
Report relay(std::int64_t transactions) {
  HistoryBuilder builder;
  const KeyId key = builder.key(Datum::of("x"));
  for (std::int64_t i = 0; i < transactions; ++i) {
    builder.begin({});
    builder.read(key, i == 0 ? Datum::null() : Datum::of(i - 1));
    builder.write(key, Datum::of(i));
  }
  Report report;
  report.history = std::make_shared<History>(std::move(builder).finish());
  report.findings.emplace_back().result.guarantee = {{Level::serializable}};
  return report;
}

Report witnessed(std::int64_t transactions) {
  Report report = relay(transactions);
  Witness witness{{Witness::Part{}}};
  for (const TxnId t : report.history->transactions()) {
    witness.parts[0].execution.order.push_back(t);
  }
  report.findings[0].result.verdict = Verdict::holds;
  report.findings[0].result.witness = std::make_shared<Witness>(std::move(witness));
  return report;
}

// The pictures take a counterexample on trust, so this cycle need not be real.
void add_cycle(Report& report, std::size_t first, std::size_t length) {
  Finding& finding = report.findings[0];
  finding.result.verdict = Verdict::violated;
  Counterexample& counterexample = finding.result.counterexamples.emplace_back();
  Explanation& explanation = finding.explanations.emplace_back();
  explanation.anomaly = "G1c";
  for (std::size_t i = 0; i < length; ++i) {
    const auto t = id_at<TxnId>(first + i);
    counterexample.transactions.push_back(t);
    explanation.culprits.push_back(t);
    explanation.dependencies.push_back(
        {t, id_at<TxnId>(first + (i + 1) % length), Dependency::Kind::write_read, KeyId{0}});
    explanation.sentences.push_back({"Step " + std::to_string(i) + ".", 0, {t}, {}, {i}});
  }
}

Graph blank_graph(std::size_t cards) { return {std::vector<Card>(cards)}; }

void join(Graph& graph, std::size_t from, std::size_t to) {
  graph.arrows.push_back({from, to, Dependency::Kind::read_write, false, "rw key", 0});
}

Graph random_graph(std::mt19937& random) {
  Graph graph = blank_graph(1 + random() % 9);
  for (Card& card : graph.cards) card.lines.resize(random() % 5);
  for (std::size_t left = random() % 14; left > 0; --left) {
    const std::size_t from = random() % graph.cards.size();
    join(graph, from, random() % graph.cards.size());
  }
  return graph;
}

Box around(Point point, double radius) {
  return {point.x - radius, point.y - radius, 2 * radius, 2 * radius};
}

std::size_t cards_under(const Layout& layout, const Box& box) {
  return std::ranges::count_if(layout.cards, [&](const Box& card) { return card.overlaps(box); });
}

TEST(Layout, ArrowsJoinTheirCardsAndCoverNone) {
  std::mt19937 random(5);
  for (int round = 0; round < 300; ++round) {
    const Graph graph = random_graph(random);
    const Layout layout = lay_out(graph);
    for (const Box& card : layout.cards) ASSERT_EQ(cards_under(layout, card), 1U) << round;
    for (std::size_t i = 0; i < graph.arrows.size(); ++i) {
      const Route& route = layout.routes[i];
      ASSERT_TRUE(layout.cards[graph.arrows[i].from].overlaps(around(route.at(0), 1))) << round;
      ASSERT_TRUE(layout.cards[graph.arrows[i].to].overlaps(around(route.at(1), 1))) << round;
      ASSERT_EQ(cards_under(layout, route.label), 0U) << round;
      for (int step = 1; step < 20; ++step) {
        const Point point = route.at(step / 20.0);
        ASSERT_EQ(cards_under(layout, around(point, 0.1)), 0U) << round;
        ASSERT_TRUE(around(point, 0.1).overlaps({0, 0, layout.width, layout.height})) << round;
      }
    }
  }
}

TEST(Layout, ACycleRunsClockwiseHoweverItIsNumbered) {
  for (const std::size_t length : {5, 301}) {
    Graph graph = blank_graph(length);
    for (std::size_t card = 0; card < length; ++card) join(graph, card, (card + 3) % length);
    const std::vector<std::size_t> seats = seat_in_ring(graph);
    for (const Arrow& arrow : graph.arrows) {
      ASSERT_EQ(seats[arrow.to], (seats[arrow.from] + 1) % length);
    }
  }
}

TEST(Markup, ClipsBetweenCharacters) {
  EXPECT_EQ(clipped("abcdefg", 7), "abcdefg");
  EXPECT_EQ(clipped("abcdefgh", 7), "abc…fgh");
  EXPECT_EQ(clipped("éééééééé", 5), "éé…éé");
  EXPECT_EQ(clipped("一二三四五", 7), "一…五");
  EXPECT_EQ(clipped("a\n\xff", 20), "a\\n\\u00ff");
}

TEST(Page, ALongWitnessIsAWindow) {
  const Report report = witnessed(200'000);
  const std::string start = to_html(report);
  EXPECT_LT(start.size(), 2'000'000U);
  EXPECT_TRUE(contains(start, "\"t1\""));
  EXPECT_FALSE(contains(start, "\"t150000\""));
  const std::string middle = to_html(report, {TxnId{149'999}});
  EXPECT_LT(middle.size(), 2'000'000U);
  for (const char* name : {"\"t149000\"", "\"t150000\"", "\"t151000\""}) {
    EXPECT_TRUE(contains(middle, name)) << name;
  }
  EXPECT_TRUE(contains(to_html(report, {{}, Deadline::after(0)}), "\"executions\": [null]"));
}

TEST(Page, AShortWitnessOutlivesTheDeadline) {
  EXPECT_TRUE(contains(to_html(witnessed(3), {{}, Deadline::after(0)}), "\"t3\""));
}

TEST(Page, AnExecutionThatServesEverySessionIsHeldOnce) {
  Report report = witnessed(3);
  Witness by_session = *report.findings[0].result.witness;
  by_session.parts[0].sessions = report.history->live_sessions();
  Finding causal = report.findings[0];
  causal.result.guarantee = {{Level::causal}};
  causal.result.witness = std::make_shared<Witness>(std::move(by_session));
  report.findings.push_back(std::move(causal));
  const std::string page = to_html(report);
  EXPECT_TRUE(contains(page, "\"opensAt\""));
  EXPECT_EQ(page.find("\"opensAt\""), page.rfind("\"opensAt\""));
}

TEST(Page, OnlyALongHistoryLosesItsNeighboursToTheDeadline) {
  for (const std::int64_t length : {10, 200'000}) {
    Report report = relay(length);
    add_cycle(report, 4, 2);
    EXPECT_TRUE(contains(to_html(report), "\"t7\""));
    const std::string late = to_html(report, {{}, Deadline::after(0)});
    EXPECT_TRUE(contains(late, "\"t6\""));
    EXPECT_EQ(contains(late, "\"t7\""), length == 10);
  }
}

TEST(Neighbourhood, FavoursTheFocusAndSplitsNoTie) {
  const Report report = relay(1'000);
  const std::vector culprits{TxnId{100}, TxnId{900}};
  const Neighbourhood around =
      neighbourhood_of(*report.history, culprits, TxnId{900}, 11, {}).value_or(Neighbourhood{});
  std::vector<std::uint32_t> found;
  for (const auto& neighbour : around.neighbours) found.push_back(index(neighbour.transaction));
  EXPECT_EQ(found, (std::vector<std::uint32_t>{899, 901, 898, 902, 897, 903, 896, 904, 101, 99}));
  EXPECT_EQ(around.horizon, 5U);
  ASSERT_EQ(around.anchors.size(), 2U);
  EXPECT_EQ(around.anchors[1].between, 799U);
}

TEST(Rivals, AreSummedByReasonWhereManyValuesAreRead) {
  const Report report = relay(100);
  const auto tallies_for = [&](std::uint32_t reads) {
    Explanation explanation;
    for (std::uint32_t i = 1; i <= reads; ++i) {
      explanation.rivals.push_back(
          {OpId{2 * i}, RivalGroup::Reason::too_late, {TxnId{50 + i}, TxnId{51 + i}}});
    }
    std::vector<std::string> lines;
    for (const RivalTally& tally : tally_rivals(*report.history, explanation)) {
      lines.push_back(tally.writers);
    }
    return lines;
  };
  EXPECT_EQ(tallies_for(2), (std::vector<std::string>{"2 writers of 0", "2 writers of 1"}));
  EXPECT_EQ(tallies_for(20), std::vector<std::string>{"21 writers of 20 values"});
}

TEST(Pictures, KeepTheFailingReadOfAHugeCounterexample) {
  Report report = relay(2'000);
  add_cycle(report, 0, 2'000);
  report.findings[0].explanations[0].failing_read = OpId{2 * 1'500};
  EXPECT_TRUE(contains(to_dot(report), "r(x, 1499) ← failing read"));
  EXPECT_TRUE(contains(to_html(report), "\"mark\": \"o3000\", \"failing\": true"));
}

TEST(Pictures, StaySmallWhereEveryOperationOfAWideTransactionMatters) {
  constexpr std::int64_t kWidth = 100'000;
  HistoryBuilder builder;
  builder.begin({});
  for (std::int64_t i = 0; i < kWidth; ++i) builder.write(builder.key(Datum::of(i)), Datum::of(i));
  builder.begin({});
  for (std::int64_t i = 0; i < kWidth; ++i) builder.read(builder.key(Datum::of(i)), Datum::of(i));
  Report report = relay(1);
  report.history = std::make_shared<History>(std::move(builder).finish());
  add_cycle(report, 0, 2);
  Finding& finding = report.findings[0];
  const std::vector<OpId> all = ids<OpId>(2 * kWidth).to_vector();
  finding.result.counterexamples[0].operations = all;
  finding.explanations[0].sentences[0].operations = all;
  finding.explanations[0].failing_read = all.back();
  for (const std::string& picture : {to_html(report), to_svg(report), to_dot(report)}) {
    EXPECT_LT(picture.size(), 200'000U);
    EXPECT_TRUE(contains(picture, "r(99999, 99999)"));
    EXPECT_TRUE(contains(picture, "and 99,987 more"));
  }
}

TEST(Pictures, SayWhatTheyLeaveOutOfAHugeCounterexample) {
  Report report = relay(20'000);
  add_cycle(report, 0, 20'000);
  report.findings[0].result.counterexamples[0].minimal = false;
  const std::string page = to_html(report);
  for (const std::string& picture : {page, to_svg(report), to_dot(report)}) {
    EXPECT_LT(picture.size(), 2'000'000U);
    EXPECT_TRUE(contains(picture, "19,500 transactions and 19,501 arrows are left out"));
  }
  EXPECT_TRUE(contains(page, "Left out here: 17,999 sentences."));
  EXPECT_TRUE(contains(page, "Step 19999."));
  EXPECT_TRUE(contains(page, "Shrinking was cut short"));
}

TEST(Pictures, SayWhatTheyLeaveOutOfManyCounterexamples) {
  Report report = relay(4'000);
  for (std::size_t first = 0; first < 4'000; first += 2) add_cycle(report, first, 2);
  for (const std::string& picture : {to_svg(report), to_dot(report)}) {
    EXPECT_TRUE(contains(picture, "Only the first 50 of 2,000 counterexamples"));
  }
  const std::string page = to_html(report);
  EXPECT_LT(page.size(), 2'500'000U);
  EXPECT_TRUE(contains(page, "\"counterexampleCount\": 2000"));
}

TEST(Pictures, GiveTheInitialStateACard) {
  Report report = relay(2);
  add_cycle(report, 0, 2);
  report.findings[0].explanations[0].dependencies.push_back(
      {kInitialState, TxnId{0}, Dependency::Kind::write_read, KeyId{0}});
  for (const std::string& picture : {to_html(report), to_svg(report), to_dot(report)}) {
    EXPECT_TRUE(contains(picture, "initial state"));
    EXPECT_TRUE(contains(picture, "x = null"));
  }
}

TEST(Pictures, NeverPassAnUndecidedLevelOffAsHolding) {
  Report report = relay(1);
  report.findings[0].result.reason = "timeout";
  // As when time runs out while the history is being read.
  report.history = nullptr;
  EXPECT_TRUE(contains(to_html(report), ">serializable is undecided</h1>"));
  EXPECT_TRUE(contains(to_svg(report), "not every level was decided"));
  EXPECT_TRUE(contains(to_dot(report), "not every level was decided"));
  EXPECT_TRUE(contains(to_svg(witnessed(1)), "every level that was checked holds"));
}

}  // namespace
}  // namespace isoproof::picture
