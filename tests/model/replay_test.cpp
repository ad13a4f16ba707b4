#include "kernel/replay.h"

#include <gtest/gtest.h>

#include "support/errors.h"
#include "tests/histories/cases.h"
#include "tests/histories/draft.h"

namespace isoproof::tests {
namespace {

// 1 is the file's first transaction.
Execution in_order(const std::vector<int>& numbers, std::vector<ReadChoice> choices = {}) {
  Execution execution{{}, std::move(choices)};
  for (const int number : numbers) execution.order.push_back(id_at<TxnId>(number - 1));
  return execution;
}

template <typename Evidence>
std::string outcome(const History& history, const std::string& level, const Evidence& evidence) {
  const std::optional<ReplayFailure> failure = replay(history, parse_guarantee(level), evidence);
  return failure ? failure->message : "passes";
}

TEST(Replay, SaysWhichTransactionFailsWhichTest) {
  struct Row {
    std::string history, level;
    std::vector<int> order;
    std::string message;
  };
  // clang-format off
  const std::vector<Row> rows{
    {"aborted-read", "rc", {2},
     "t2 fails read-committed: its r(x, 1) fits no state up to its parent, state 0."},
    {"ignores-own-write", "rc", {1, 2},
     "t2 fails read-committed: its r(x, 1) does not return its own latest write."},
    {"list-serial", "rc", {2, 1, 3},
     "t2 fails read-committed: its r(x, [1, 2]) is not the parent state's list followed by its own "
     "appends."},
    {"list-duplicate-element", "ru", {1, 2},
     "t2 fails read-uncommitted: its r(x, [1, 1]) does not show a prefix of the elements that the "
     "execution appends."},
    {"fractured-read", "ra", {1, 2},
     "t2 fails read-atomic: it must see t1 (state 1), which it reads from, but its r(y, null) fits "
     "no state after 0, since t1 then changes the key."},
    {"causality-violation", "psi", {1, 2, 3},
     "t3 fails parallel-snapshot-isolation: it must see t1 (state 1), which it depends on, but its "
     "r(x, null) fits no state after 0, since t1 then changes the key."},
    {"lost-update", "si", {2, 1},
     "t1 fails snapshot-isolation: it must see t2 (state 1), an earlier writer of a key that it "
     "writes, but its r(x, null) fits no state after 0, since t2 then changes the key."},
    {"long-fork", "si", {1, 2, 3, 4},
     "t4 fails snapshot-isolation: no one state serves all its reads, because its r(y, 2) fits no "
     "state before 2, which t2 produces, and its r(x, null) fits no state after 0, since t1 then "
     "changes the key."},
    {"stale-read", "strict-serializable", {2, 1},
     "t2 fails strict-serializable: it produces state 1, but must come after t1 (state 2), which "
     "ended before it started."},
    {"writes-seen-out-of-order", "mr", {1, 2, 3, 4},
     "t4 fails monotonic-reads: it goes back to an older state, because t3's r(x, 2) fits no state "
     "before 2, which t2 produces, and afterwards its r(x, 1) fits no state after 1, since t2 then "
     "changes the key."},
    {"reply-before-post", "wfr", {3, 1, 2, 4, 5},
     "t3 fails writes-follow-reads: its writes produce state 1, but earlier in its session t2's "
     "r(x, 1) fits no state before 2, which t1 produces."},
    {"serial", "ru", {1, 2}, "t3 committed, but is missing from the order."},
    {"serial", "ru", {1, 2, 3, 1}, "t1 is in the order twice."},
    {"serial", "ru", {1, 2, 3, 4}, "The order has a transaction that is not in the history."},
    {"aborted-read", "ru", {1, 2}, "t1 aborted, but is in the order."},
    {"unknown-outcome-unobserved", "ser", {2}, "passes"},
  };
  // clang-format on
  for (const Row& row : rows) {
    EXPECT_EQ(outcome(classic(row.history), row.level, in_order(row.order)), row.message);
  }
}

TEST(Replay, NamesTheTransactionAndThePart) {
  const auto failure =
      replay(classic("bank-write-skew"), parse_guarantee("si+ser"), in_order({2, 1}));
  ASSERT_TRUE(failure);
  EXPECT_EQ(failure->transaction, TxnId{0});
  EXPECT_EQ(failure->level, Level::serializable);
}

TEST(Replay, HoldsAReadToItsChoice) {
  const History& history = classic("repeated-value");
  const auto with = [&](std::vector<ReadChoice> choices) {
    return outcome(history, "ser", in_order({1, 2, 4, 3, 5}, std::move(choices)));
  };
  const OpId read{4};
  EXPECT_EQ(with({}), "passes");
  EXPECT_EQ(with({{read, TxnId{2}}}), "passes");
  EXPECT_TRUE(with({{read, TxnId{0}}}).starts_with("t5 fails serializable"));
  EXPECT_TRUE(with({{read, TxnId{1}}}).starts_with("t5's r(x, 1) cannot have read from t2"));
  EXPECT_TRUE(with({{read, kInitialState}}).starts_with("t5's r(x, 1) cannot have read from the"));
  EXPECT_TRUE(with({{read, TxnId{9}}}).starts_with("A chosen writer is not"));
  EXPECT_TRUE(with({{OpId{0}, TxnId{0}}}).starts_with("A writer is chosen for something"));
  EXPECT_TRUE(with({{OpId{99}, TxnId{0}}}).starts_with("A writer is chosen for something"));
  EXPECT_TRUE(with({{read, TxnId{2}}, {read, TxnId{2}}}).starts_with("The choices of writers"));
}

// t5 reaches t2 through t4 only if t4 read the later x = 1. Its own other choice, t3, is no better.
TEST(Replay, BacktracksOverChoices) {
  const History history = history_of(R"({"ops": [["w", "x", 1]]}
    {"ops": [["w", "x", 1], ["w", "z", 1]]}
    {"ops": [["w", "y", 1], ["w", "z", 2]]}
    {"ops": [["r", "x", 1], ["w", "y", 1]]}
    {"ops": [["r", "y", 1], ["r", "z", null]]})");
  EXPECT_EQ(outcome(history, "tcc", in_order({1, 2, 3, 4, 5})), "passes");
  EXPECT_TRUE(outcome(history, "tcc", in_order({2, 3, 4, 1, 5}))
                  .ends_with("No other choice among the writes of repeated values passes."));
}

// Session order leads from t2 to t1, even where t1 comes after the tested t3.
TEST(Replay, FollowsAnUntestedSessionThatIsOutOfOrder) {
  const History history = history_of(R"({"session": "b", "level": "rc", "ops": [["w", "x", 1]]}
    {"session": "b", "level": "rc", "ops": [["w", "y", 1]]}
    {"level": "tcc", "ops": [["r", "y", 1], ["w", "x", 2]]})");
  EXPECT_EQ(outcome(history, "mixed", in_order({2, 1, 3})), "passes");
  EXPECT_TRUE(outcome(history, "mixed", in_order({2, 3, 1}))
                  .starts_with("t3 fails transactional-causal: it must see t1 (state 3)"));
}

TEST(Replay, FindsOneKeyInABulkWrite) {
  std::string load = R"({"ops": [["w", "y", 1])";
  for (int key = 0; key < 100; ++key) load += R"(, ["w", )" + std::to_string(key) + ", 1]";
  const auto reader_of = [&](const std::string& key) {
    const History history =
        history_of(R"({"ops": [["w", "z", 1]]})"
                   "\n" +
                   load + "]}\n" + R"({"ops": [["r", 7, 1], ["r", ")" + key + R"(", null]]})");
    return outcome(history, "ra", in_order({1, 2, 3}));
  };
  EXPECT_EQ(reader_of("z"), "passes");
  EXPECT_TRUE(reader_of("y").starts_with("t3 fails read-atomic"));
}

TEST(Replay, NeedsAnExecutionForEverySession) {
  const History& history = classic("sessions-disagree");
  const Witness::Part for_a{{SessionId{0}}, in_order({1, 2, 3, 4})};
  const Witness::Part for_b{{SessionId{1}}, in_order({2, 1, 3, 4})};
  EXPECT_EQ(outcome(history, "causal", Witness{{for_a, for_b}}), "passes");
  EXPECT_EQ(outcome(history, "causal", Witness{{for_a}}),
            "The witness has no execution for session b.");
  EXPECT_TRUE(outcome(history, "causal", Witness{{for_a, {for_b.sessions, for_a.execution}}})
                  .starts_with("In the execution of session b: t4 fails causal"));
  EXPECT_EQ(outcome(history, "sequential", Witness{{for_a, for_b}}),
            "sequential needs one execution for all sessions, but the witness has 2.");
  EXPECT_NE(outcome(history, "sequential", Witness{{for_a}}), "passes");
  EXPECT_NE(outcome(history, "causal", Witness{{{{SessionId{7}}, for_a.execution}}}), "passes");
  EXPECT_NE(outcome(history, "causal", Witness{}), "passes");
}

TEST(Replay, RefusesWhatItCannotJudge) {
  const Execution execution = in_order({1, 2, 3});
  EXPECT_THROW(outcome(classic("serial"), "mixed", execution), InputError);
  EXPECT_EQ(outcome(classic("serial"), "mixed+rc", execution), "passes");
  EXPECT_THROW(outcome(classic("serial"), "adya:PL-3", execution), InternalError);
  EXPECT_THROW(replay(classic("serial"), parse_guarantee("rc"), execution, {}, Deadline::after(0)),
               Stopped);
}

TEST(Replay, ShowsReadStates) {
  std::string text;
  for (const ReadStates states :
       read_states(classic("repeated-value"), in_order({1, 2, 3, 4, 5}))) {
    text += std::to_string(states.first) + ".." + std::to_string(states.last) + " ";
  }
  EXPECT_EQ(text, "0..0 0..1 0..2 2..2 3..4 ");
  EXPECT_TRUE(read_states(classic("aborted-read"), in_order({2}))[OpId{0}].empty());
}

}  // namespace
}  // namespace isoproof::tests
