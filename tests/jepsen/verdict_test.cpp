// From a Jepsen file to a verdict.
#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>

#include "evidence/check.h"
#include "model/sub_history.h"
#include "tests/jepsen/support.h"

namespace isoproof::testing {
namespace {

std::string op(const std::string& type, int process, const std::string& rest) {
  return "{:type :" + type + " :process " + std::to_string(process) + ' ' + rest + "}\n";
}

// An invocation and its completion. What an invocation says of reads counts for nothing.
std::string call(int process, const std::string& rest, const std::string& type = "ok") {
  return op("invoke", process, rest) + op(type, process, rest);
}

std::string txn(int process, const std::string& ops, const std::string& type = "ok") {
  return call(process, ":f :txn :value [" + ops + "]", type);
}

// "holds", or the counterexample's names.
std::string verdict(const std::string& text, std::string_view level) {
  const History history = parse_history(text).history;
  const Result result = check(history, parse_guarantee(level));
  if (result.verdict != Verdict::violated) {
    return result.verdict == Verdict::holds ? "holds" : result.reason;
  }
  std::string names;
  for (const TxnId t : result.counterexamples[0].transactions) {
    names.append(names.empty() ? "" : " ").append(history.name(t));
  }
  return names;
}

TEST(JepsenVerdicts, AReadOfAValueThatNoOneWrote) {
  EXPECT_EQ(verdict(txn(0, "[:w :x 2]") + txn(1, "[:r :x 3]"), "read-committed"), "3");
  EXPECT_EQ(verdict(txn(0, "[:r :x [9]]"), "read-committed"), "1");
}

TEST(JepsenVerdicts, AReadOfTheTransactionsOwnLaterWrite) {
  EXPECT_EQ(verdict(txn(0, "[:r :x 1] [:w :x 1]"), "read-committed"), "1");
  EXPECT_EQ(verdict(txn(0, "[:r :x [1]] [:append :x 1]"), "read-committed"), "1");
}

TEST(JepsenVerdicts, ACycleThroughSessionOrder) {
  const std::string text =
      txn(0, "[:w :x 1]") + txn(0, "[:r :y nil]") + txn(1, "[:w :y 1]") + txn(1, "[:r :x nil]");
  EXPECT_EQ(verdict(text, "serializable"), "holds");
  EXPECT_EQ(verdict(text, "strong-session-serializable"), "1 3 5 7");
}

TEST(JepsenVerdicts, RegistersWithNoKnownVersionOrder) {
  // Blind writes, so neither order of the two writers is known; both fail.
  const std::string text =
      txn(0, "[:w :x 1] [:w :y 1]") + txn(1, "[:w :x 2] [:w :y 2]") + txn(2, "[:r :x 1] [:r :y 2]");
  EXPECT_EQ(verdict(text, "read-committed"), "holds");
  EXPECT_EQ(verdict(text, "serializable"), "1 3 5");
}

TEST(JepsenVerdicts, RepeatedWrittenValues) {
  const std::string text = txn(0, "[:w :x 1]") + txn(0, "[:w :x 2]");
  EXPECT_EQ(verdict(text + txn(0, "[:w :x 1]") + txn(1, "[:r :x 1]"), "strict-serializable"),
            "holds");
  EXPECT_EQ(verdict(text + txn(1, "[:r :x 1]") + txn(0, "[:w :x 1]"), "strict-serializable"),
            "1 3 5 7");
}

TEST(JepsenVerdicts, NoProcessAndRepeatedIndices) {
  const std::string text = R"({:index 0 :type :invoke :value [[:append 1 1]]}
                              {:index 0 :type :ok :value [[:append 1 1]]}
                              {:index 0 :type :invoke :value [[:r 1]]}
                              {:index 0 :type :ok :value [[:r 1 []]]})";
  EXPECT_EQ(verdict(text, "strong-session-serializable"), "holds");
  EXPECT_EQ(verdict(text, "strict-serializable"), "0 0.2");
}

TEST(JepsenVerdicts, CompletionsOnlyInventNoRealTime) {
  const std::string write = op("ok", 0, ":value [[:w :x 1]]");
  const std::string stale = op("ok", 1, ":value [[:r :x nil]]");
  EXPECT_EQ(verdict(write + stale, "strict-serializable"), "holds");
  // The second read began after the first had ended, and so after the write had.
  EXPECT_EQ(verdict(write + stale + stale, "strict-serializable"), "0 2");
}

TEST(JepsenVerdicts, AnInfoMayTakeEffectLateOrNever) {
  const std::string info = txn(0, "[:w :x 1]", "info");
  const std::string late = info + txn(0, "[:r :x nil]") + txn(0, "[:r :x 1]");
  EXPECT_EQ(verdict(late, "strict-serializable"), "holds");
  EXPECT_EQ(verdict(late, "strong-session-serializable"), "holds");
  EXPECT_EQ(verdict(txn(0, "[:w :y 1]") + info + txn(0, "[:r :y nil]"), "read-my-writes"), "1 5");
  EXPECT_EQ(verdict(txn(1, "[:r :x 1]") + info, "strict-serializable"), "1 3");
  EXPECT_EQ(verdict(txn(0, "[:w :x 1]", "fail") + txn(1, "[:r :x 1]"), "read-committed"), "1 3");
}

TEST(JepsenVerdicts, Registers) {
  const std::string one = call(0, ":f :write :value 1");
  const std::string two = call(2, ":f :read :value 2");
  EXPECT_EQ(verdict(one + call(1, ":f :cas :value [1 2]", "info") + two, "linearizable"), "holds");
  EXPECT_EQ(verdict(one + call(1, ":f :cas :value [3 2]", "info") + two, "linearizable"), "3 5");
  EXPECT_EQ(verdict(one + call(1, ":f :read :value nil"), "linearizable"), "1 3");
  const std::string keyed = call(0, ":f :write :value [7 1]") + call(0, ":f :cas :value [7 [1 2]]");
  EXPECT_EQ(verdict(keyed + call(1, ":f :read :value [8 nil]"), "linearizable"), "holds");
  EXPECT_EQ(verdict(keyed + call(1, ":f :read :value [7 1]"), "linearizable"), "1 3 5");
}

TEST(JepsenCorpus, EveryRowIsRightAndEveryCounterexampleMinimal) {
  const char* corpus = std::getenv("ISOPROOF_CORPUS");
  if (corpus == nullptr || *corpus == '\0') GTEST_SKIP() << "ISOPROOF_CORPUS is not set";
  std::ifstream table(std::string(corpus) + "/expected.tsv");
  int rows = 0;
  for (std::string path, level, expected, label;
       table >> path >> level >> expected && std::getline(table, label);) {
    if (!path.starts_with("jepsen/")) continue;
    ++rows;
    SCOPED_TRACE(std::string(path).append(" at ").append(level));
    const History history = read_history(std::string(corpus) + '/' + path).history;
    const Result result = check(history, parse_guarantee(level));
    EXPECT_EQ(result.verdict, expected == "holds" ? Verdict::holds : Verdict::violated);
    const SubHistories parts(history);
    for (const Counterexample& found : result.counterexamples) {
      EXPECT_TRUE(found.minimal);
      EXPECT_FALSE(holds(parts.of(found.transactions).history, result.guarantee));
      for (const TxnId left_out : found.transactions) {
        std::vector<TxnId> rest = found.transactions;
        std::erase(rest, left_out);
        EXPECT_TRUE(rest.empty() || holds(parts.of(rest).history, result.guarantee));
      }
    }
  }
  EXPECT_GT(rows, 0);
}

}  // namespace
}  // namespace isoproof::testing
