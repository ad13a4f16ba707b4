// Independent keys round every workload, and what an operation says beyond what is checked.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <vector>

#include "tests/jepsen/support.h"

namespace isoproof::testing {
namespace {

std::string exchange(std::string_view f, std::string_view request, std::string_view answer = "",
                     int process = 0) {
  return fmt::format(
      "{{:process {0} :type :invoke :f :{1} :value {2}}}\n"
      "{{:process {0} :type :ok :f :{1} :value {3}}}\n",
      process, f, request, answer.empty() ? request : answer);
}

using Expectations = std::vector<std::pair<std::string, std::string>>;

TEST(JepsenIndependent, ItsKeyIsPartOfEachInnerKey) {
  for (const auto& [text, expected] : Expectations{
           {exchange("write", "[3 [[:w 0 4]]]") + exchange("read", "[5 nil]", "[5 [[:r 0 nil]]]"),
            "w([3,0],4); 3 p0 ok 2-3 r([5,0],null)"},
           {exchange("txn", "[3 []]") + exchange("txn", "#a.Tuple[:k [[:append :x 1]]]"),
            R"(a(["k","x"],1))"},
           {R"({"type":"invoke","f":"txn","value":[3,[["w","x",1]]]})", R"(w([3,"x"],1))"},
           {exchange("write", "[3 [:x 1]]") + exchange("read", "[3 [:y nil]]", "[3 [:y 2]]"),
            R"(w([3,"x"],1); 3 p0 ok 2-3 r([3,"y"],2))"},
           {exchange("remove", "[3 7]"), "w([3,7],null)"},
           {exchange("acquire", "[3 nil]"), "r(3,free) w(3,held)"},
           {exchange("inc", "[3 nil]", "[3 1]"), "r(3,0) w(3,1)"},
           {exchange("inc", "[3 :x]", "[3 {:x 1}]"), R"(w([3,"x"],1))"}}) {
    EXPECT_TRUE(outcome(text, {.strict = true}).ends_with(expected))
        << text << outcome(text, {.strict = true});
  }
}

TEST(JepsenIndependent, MustWrapEveryOperation) {
  const std::string plain = exchange("write", "[[:w 0 4]]");
  const std::string wrapped = exchange("write", "[3 [[:w 0 4]]]");
  EXPECT_TRUE(contains(outcome(wrapped + plain), "line 3: the :value '[[:w 0 4]]' names no key"));
  EXPECT_TRUE(outcome(plain + wrapped).starts_with("error: line 3"));
}

TEST(JepsenLocks, AnOwnerIsNotTakenForALock) {
  const std::string text =
      exchange("acquire", "[:a nil]", "[:a 1]") + exchange("acquire", "[:b nil]", "[:b 2]", 1);
  EXPECT_TRUE(contains(outcome(text), "line 2: the :value is ambiguous")) << outcome(text);
  EXPECT_TRUE(outcome(text, {.strict = true, .value_shape = "value"}).ends_with("w(lock,held)"));
  EXPECT_TRUE(outcome(text, {.strict = true, .value_shape = "[key value]"}).ends_with("w(b,held)"));
  EXPECT_TRUE(contains(outcome(exchange("acquire", "nil", "false")), " fail "));
}

TEST(JepsenUnchecked, DrawsAWarning) {
  for (const auto& [text, expected] : Expectations{
           {exchange("acquire", "nil", "{:fence 3}"), "line 2: a lock's :value"},
           {exchange("acquire", "[:a nil]") + exchange("acquire", "[:b nil]", "", 1),
            "no two processes share"},
           {exchange("add", "1", "2"), "line 2: the completion's :value differs"},
           {exchange("add", "1") + exchange("read", "nil", "[1 1]"), "twice"},
           {exchange("txn", "[[:delete :x 1]]"), "line 1: the value that goes with this delete"},
           {exchange("write", "[:x 1]") + exchange("delete", "[:x 2]"),
            "line 3: the value that goes with"},
           {exchange("txn", "[[:insert :x 1]]") + exchange("txn", "[[:insert :x 2]]"),
            "line 4: transaction '3' inserts"},
           {exchange("txn :key 7", "[[:w :x 1]]"), "line 1: a transaction's :key is ignored"},
           {exchange("write", "[:x 1]") + exchange("read", "[:x nil]", "[:y 1]"),
            "line 4: the completion is of another key"},
           {exchange("write", "{:x 1}") + exchange("read", "nil", "{:x 1 :y 2}"),
            "each map is taken for one value"}}) {
    const std::vector<std::string> warnings = parse_history(text).warnings;
    ASSERT_EQ(warnings.size(), 1) << text;
    EXPECT_TRUE(contains(warnings[0], expected)) << warnings[0];
  }
}

TEST(JepsenUnchecked, NothingAmissDrawsNone) {
  for (const std::string& text :
       {exchange("acquire", "nil", "true"),
        exchange("acquire", "[:a nil]") + exchange("acquire", "[:b nil]") +
            exchange("release", "[:b nil]", "", 1),
        exchange("write", "[:x 1]") + exchange("delete", ":x", "[:x true]"),
        exchange("txn", "[[:insert :x 1]]") + exchange("txn", "[[:delete :x] [:insert :x 2]]"),
        exchange("txn :key :x", "[[:w :x 1]]"),
        exchange("txn", "[[:w {:from 1 :to 2} 1] [:delete {:from 2 :to 1}]]"),
        exchange("read", "nil", "#{}")}) {
    EXPECT_FALSE(outcome(text, {.strict = true}).starts_with("error"))
        << text << outcome(text, {.strict = true});
  }
  EXPECT_TRUE(outcome(exchange("add", "nil", "5"), {.strict = true}).ends_with("w(5,true)"));
}

TEST(JepsenUnchecked, AQueryIsNoKey) {
  for (const std::string& text :
       {exchange("txn", "[[:w 1 1]]") + exchange("txn", "[[:delete {:from 1 :to 9}]]"),
        exchange("txn", "[[:w 1 1]]") + exchange("txn", "[[:r [:mod 2 0] nil]]"),
        exchange("write", R"(["a1" 1])") + exchange("delete", R"({:prefix "a"})"),
        exchange("add", "1") + exchange("read", "{:from 5}", "[]")}) {
    const std::string found = outcome(text);
    EXPECT_TRUE(contains(found, "line 3: ") && contains(found, "is a query where a key")) << found;
  }
}

}  // namespace
}  // namespace isoproof::testing
