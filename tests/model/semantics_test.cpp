// The replay is the judge of everything else, so it is held against labels and a literal reading.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "kernel/replay.h"
#include "kernel/replay/sees_reached.h"
#include "model/sub_history.h"
#include "research/brute_force/brute_force.h"
#include "research/generate/generate.h"
#include "tests/histories/cases.h"
#include "tests/histories/random_history.h"
#include "tests/model/literal.h"

namespace isoproof::tests {
namespace {

TEST(Exhaustive, GivesEveryLabelledVerdict) {
  ASSERT_EQ(all_cases().size(), 43 + 239);
  ASSERT_EQ(scan_cases().size(), 16 + 120);
  std::vector<Case> cases = all_cases();
  for (const Case& known : scan_cases())
    cases.push_back({known.name, with_every_read(known.history), known.labels});
  for (const Case& known : cases) {
    for (const auto& [guarantee, holds] : known.labels) {
      const std::optional<Witness> witness = search_by_brute_force(known.history, guarantee);
      EXPECT_EQ(witness.has_value(), holds) << known.name << " " << guarantee.name();
      if (witness) EXPECT_FALSE(replay(known.history, guarantee, *witness)) << known.name;
    }
  }
}

TEST(Exhaustive, HonoursTheDeadline) {
  EXPECT_THROW(search_by_brute_force(classic("no-forced-cycle"), {{Level::serializable}},
                                     Deadline::after(1e-9)),
               Stopped);
}

void expect_implications(const History& history, const std::map<Level, bool>& holds) {
  for (const auto& [stronger, stronger_holds] : holds) {
    for (const auto& [weaker, weaker_holds] : holds) {
      if (!stronger_holds || weaker_holds) continue;
      EXPECT_FALSE(implies(stronger, weaker))
          << info(stronger).name << " holds, but not " << info(weaker).name << ", on\n"
          << lines_of(history);
    }
  }
}

TEST(Implications, AgreeWithTheLabels) {
  for (const Case& known : all_cases()) {
    std::map<Level, bool> holds;
    for (const Label& label : known.labels) {
      if (label.guarantee.parts.size() == 1) holds[label.guarantee.parts[0]] = label.holds;
    }
    expect_implications(known.history, holds);
  }
}

TEST(Implications, AgreeWithExhaustiveSearch) {
  for_rounds(1000, 1, [](Dice& dice) {
    const History history = any_small_history(dice, 4);
    std::map<Level, bool> holds;
    for (const Level level : standard_levels()) {
      holds[level] = search_by_brute_force(history, {{level}}).has_value();
    }
    expect_implications(history, holds);
    return !HasFailure();
  });
}

// Near the file's order, because most others fail at once.
std::vector<TxnId> random_order(const History& history, Dice& dice) {
  std::vector<TxnId> order;
  for (const TxnId t : history.transactions()) {
    const Status status = history.status(t);
    if (status == Status::committed || (status == Status::unknown && !dice.one_in(3))) {
      order.push_back(t);
    }
  }
  for (std::size_t swaps = dice.below(3); swaps > 0; --swaps) {
    std::swap(dice.pick(order), dice.pick(order));
  }
  return order;
}

// An upper bound on the combinations of choices, all of which the literal reading tries.
double choice_count(const History& history) {
  const SubHistories parts(history);
  double count = 1;
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (!op.reads_register()) continue;
    const bool is_initial = history.accepts_initial(op);
    count *= std::max(1.0, static_cast<double>(parts.writes_of(op.value()).size() + is_initial));
  }
  return count;
}

TEST(Replay, AgreesWithALiteralReading) {
  for_rounds(700, 2, [](Dice& dice) {
    const History history = any_small_history(dice, 7);
    if (choice_count(history) > 200) return true;
    const std::vector<TxnId> order = random_order(history, dice);
    std::string names;
    for (const TxnId t : order) names.append(history.name(t)).append(" ");
    for (const Guarantee& guarantee : levels_and_combinations(dice, 12)) {
      std::optional<SessionId> session;
      std::vector<SessionId> sessions;
      if (guarantee.per_session()) {
        sessions.push_back(session.emplace(id_at<SessionId>(dice.below(history.session_count()))));
      }
      const auto failure = replay(history, guarantee, Execution{order, {}}, sessions);
      EXPECT_EQ(!failure, passes_literally(history, guarantee, order, session))
          << flags_of(guarantee) << ", session " << (session ? history.name(*session) : "any")
          << ", order " << names << (failure ? failure->message : "") << "\n"
          << lines_of(history);
    }
    return !HasFailure();
  });
}

TEST(SubHistories, KeepWhatHolds) {
  for_rounds(400, 3, [](Dice& dice) {
    const History history = any_small_history(dice, 4);
    std::vector<TxnId> transactions;
    std::vector<OpId> operations;
    for (const TxnId t : history.transactions()) {
      if (dice.one_in(4)) continue;
      transactions.push_back(t);
      for (const OpId o : history.op_ids(t)) {
        if (!dice.one_in(4)) operations.push_back(o);
      }
    }
    const SubHistories parts(history);
    for (const History& part :
         {parts.of(transactions).history, parts.of(transactions, operations).history}) {
      for (const Guarantee& guarantee : levels_and_combinations(dice, 4)) {
        EXPECT_TRUE(search_by_brute_force(part, guarantee) ||
                    !search_by_brute_force(history, guarantee))
            << flags_of(guarantee) << " holds on\n"
            << lines_of(history) << "but not on\n"
            << lines_of(part);
      }
    }
    return !HasFailure();
  });
}

bool has_miss_by_plain_search(const replaying::Dependencies& graph) {
  const replaying::Timeline& timeline = graph.timeline();
  for (const replaying::Reader& reader : graph.readers()) {
    const auto exposed = graph.exposed(reader);
    std::vector<bool> is_reached(graph.node_count());
    for (std::vector pending{graph.node(reader.state)}; !pending.empty();) {
      const replaying::NodeId node = pending.back();
      pending.pop_back();
      for (const replaying::NodeId next : graph.edges(node)) {
        if (is_reached[index(next)] || next < graph.node(reader.floor)) continue;
        is_reached[index(next)] = true;
        pending.push_back(next);
      }
    }
    for (const replaying::Exposed& read : exposed) {
      for (auto state = read.last + 1; state < reader.state; ++state) {
        if (!is_reached[index(graph.node(state))]) continue;
        for (const Operation& op : timeline.history().ops(timeline.producer(state))) {
          if (op.is_write() && op.key() == read.key) return true;
        }
      }
    }
  }
  return false;
}

// Small histories never fill a batch of readers.
TEST(Reach, SweepsAgreeWithAPlainSearch) {
  std::map<bool, int> outcomes;
  for_rounds(30, 4, [&](Dice& dice) {
    const History clean = generate_history({.level = Level::transactional_causal,
                                            .transactions = 1500,
                                            .seed = dice.below(1 << 30),
                                            .lists = dice.one_in(2),
                                            .sessions = dice.between(2, 20),
                                            .operations = 4,
                                            .lag = dice.one_in(2) ? 20 : 1200,
                                            .commit_timestamps = true});
    std::vector<TxnId> order(clean.transaction_count());
    for (const TxnId t : clean.transactions()) order.at(*clean.commit_timestamp(t) - 1) = t;
    Draft draft = Draft::of(clean);
    for (Draft::Op& op : dice.pick(draft.transactions).ops) {
      if (op.writes || !dice.one_in(2)) continue;
      op.values.assign(draft.keys[op.key].is_list ? 0 : 1, 0);
    }
    const History history = draft.build();
    if (replay(history, {{Level::read_committed}}, Execution{order, {}})) return true;

    replaying::Timeline timeline(history, order, {});
    const replaying::AssignedTests demands(history, {{Level::transactional_causal}}, {});
    const replaying::Dependencies graph(timeline, demands, Level::transactional_causal, {});
    const bool missed = find_miss(graph, {}).has_value();
    EXPECT_EQ(has_miss_by_plain_search(graph), missed);
    ++outcomes[missed];
    return !HasFailure();
  });
  EXPECT_GT(outcomes[true], 0);
  EXPECT_GT(outcomes[false], 0);
}

}  // namespace
}  // namespace isoproof::tests
