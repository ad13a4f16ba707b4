#include <gtest/gtest.h>

#include <vector>

#include "tests/jepsen/support.h"

namespace isoproof::testing {
namespace {

struct Case {
  std::string text;
  std::string expected;
};

const std::string kWrite = "{:type :ok, :process 0, :f :txn, :value [[:w :x 1]]}";
const std::string kJsonWrite = R"({"type":"ok","process":0,"f":"txn","value":[["w","x",1]]})";
const std::string kWritten = "0 p0 ok -0 w(x,1)";

void expect_histories(const std::vector<Case>& cases) {
  for (const auto& [text, expected] : cases) EXPECT_EQ(outcome(text), expected) << text;
}

void expect_errors(const std::vector<Case>& cases) {
  for (const auto& [text, expected] : cases) {
    const std::string found = outcome(text);
    EXPECT_TRUE(found.starts_with("error: ") && contains(found, expected)) << text << '\n' << found;
  }
}

TEST(JepsenSyntax, EveryLayoutGivesTheSameHistory) {
  for (const std::string& text : std::vector<std::string>{
           kWrite, '[' + kWrite + ']', "(" + kWrite + ")\r\n\r\n",
           "; title\r\n" + kWrite + " ; end", "\xef\xbb\xbf" + kWrite,
           "#jepsen.history.Op" + kWrite, "#my/history [#a/b " + kWrite + "]",
           "#_{:type :ok} #_ #_ 1 2 " + kWrite + " #_x",
           "{:TYPE :OK :Process 0 :F :Txn :Value ((:W :x 1))}",
           "{:type #_:fail :ok :process +0N :value [[:write :x ^:meta 1N]]}", kJsonWrite,
           "[\r\n" + kJsonWrite + "\r\n]",
           R"({ "Type" : "OK", "process" : 0, "value" : [ [ "W", "\u0078", 1 ] ] })",
           R"({":type":":ok",":process":0,":value":[[":w","x",1]],"e":{"a":[-1.5e3,true,NaN]}})"}) {
    EXPECT_EQ(outcome(text), kWritten) << text;
  }
}

TEST(JepsenSyntax, ErrorsAndTheNemesisMayHoldAnything) {
  const std::vector<Case> surroundings{{"{:error ", ", " + kWrite.substr(1)},
                                       {kWrite + "{:value ", " :f :add :process :nemesis}"},
                                       {kWrite + "{:process :nemesis :value ", "}"}};
  for (const std::string junk :
       {R"("a \" } ] ; \\")", "\"two\nlines\"", R"([\] \} \" \; \\ \, \newline \u00e9 \a\b])",
        "#{1 #{2} {3 4}}", "[1/2 -3.5e-7M 12345678901234567890123N 0x1F ##Inf ##NaN]",
        R"(#object[java.lang.Object 0x5ab1 "java.lang.Object@5ab1"])", "#object[[B 0x1 [B@1]",
        "#object[[Ljava.lang.String; 0x1 [Ljava.lang.String;@1]",
        "#object[a.B 0x1 Socket[it's; n1]]", R"(#object[a.Atom 0x1 {:val ["]" \]]}])",
        R"(#object["[B" 0x1 "[B@1"])", R"(#inst "1985-04-12T23:20:50.52Z")",
        "#<Socket Socket[addr=/n1 -> <a>>",
        R"(#error {:cause "x" :via [{:type java.io.IOException :at [a$b invoke "c.clj" 1]}]})",
        R"([#"\d+\"" #'a/b #:n{:a 1} #=(f) 'q @d a#b / :1 :a.b/c?])", "[1 ; ] }\n 2 #_ [3]]",
        "{:a b c}", "(nil true false)"}) {
    for (const auto& [before, after] : surroundings) {
      EXPECT_EQ(outcome(std::string(before).append(junk).append(after)), kWritten) << junk;
    }
  }
}

bool are_one_value(const std::string& first, const std::string& second) {
  const History history =
      parse_history("{:type :ok :value [[:append 0 " + first + "] [:r 0 [" + second + "]]]}")
          .history;
  return history.op(OpId{0}).value() == history.node(history.op(OpId{1}).list()).last;
}

TEST(JepsenValues, EqualAsInClojure) {
  for (const auto& [first, second] : std::vector<Case>{
           {"1", "1N"},
           {"0", "-0"},
           {"2", "4/2"},
           {"1.5", "15e-1"},
           {"1.50M", "1.5M"},
           {"1E+3M", "1000.0M"},
           {"-0.0M", "0M"},
           {R"(#uuid "0A-F")", R"(#uuid "0a-f")"},
           {R"(#inst "2030")", R"(#inst "2030-01-01T00:00:00.000-00:00")"},
           {R"(#inst "2029-12-31T23:30:00.50-01:00")", R"(#inst "2030-01-01T00:30:00.5Z")"},
           {R"(#inst "9999-12-31T01:00+02:00")", R"(#inst "9999-12-30T23:00:00Z")"},
           {"#:a{:b 1 :c/d 2 :_/e 3 f 4 5 {:g 6}}", "{:a/b 1 :c/d 2 :e 3 a/f 4 5 {:g 6}}"},
           {"[1 2]", "(1,2)"},
           {"#{1 2}", "#{2 1}"},
           {"{:a 1 :b 2}", "{:b 2, :a 1}"},
           {"\\a", "\\u0061"},
           {"\\space", "\\u0020"},
           {R"("\ud83d\ude00")", "\"\xf0\x9f\x98\x80\""}}) {
    EXPECT_TRUE(are_one_value(first, second)) << first << ' ' << second;
  }
}

TEST(JepsenValues, DifferentKindsNeverCollide) {
  const std::vector<std::string> values{"1",
                                        "1.0",
                                        "1M",
                                        "\"1\"",
                                        ":1",
                                        ":a",
                                        "a",
                                        "\"a\"",
                                        "\":a\"",
                                        "\\a",
                                        "nil",
                                        "[1]",
                                        "\"[1]\"",
                                        "\"nil\"",
                                        "#{1}",
                                        "#t 1",
                                        R"(#inst "2030")",
                                        R"(#inst "2030-01-01T00:00:00.001Z")",
                                        R"(#inst "2030-01-01T00:00:00+01:00")",
                                        "#:a{:b 1}",
                                        "{:b 1}",
                                        "true",
                                        "\"true\"",
                                        R"("\"a\"")",
                                        "-1",
                                        "18446744073709551615",
                                        "18446744073709551616",
                                        "\"18446744073709551616\""};
  for (const std::string& first : values) {
    for (const std::string& second : values) {
      EXPECT_EQ(are_one_value(first, second), first == second) << first << ' ' << second;
    }
  }
  expect_histories({
      {R"({:type :ok :value [[:w :x "v"] [:w 1 -9223372036854775808]]})",
       "0 - ok -0 w(x,v) w(1,-9223372036854775808)"},
      {R"({:type :ok :value [[:w :x 1] [:w "x" 1] [:w x 1]]})",
       R"(0 - ok -0 w(:x,1) w("x",1) w(x,1))"},
      {"{:type :ok :value [[:append 1 nil] [:r 1 [nil]]]}", "0 - ok -0 a(1,nil) r(1,[nil])"},
      {R"({:type :ok :process 1 :value []} {:type :ok :process "1" :value []})",
       R"(0 p1 ok -0; 1 p"1" ok -1)"},
  });
}

TEST(JepsenOperations, InvocationsPairWithCompletions) {
  expect_histories({
      {R"({:type :invoke :process 0 :value [[:append 1 1] [:r 2]] :index 10 :time 9}
          {:type :invoke :process 1 :value [[:r 1 nil] [:append 1 2]] :index 11 :time 9}
          {:type :info :process :nemesis :f :kill :index 12}
          {:type :invoke :process 2 :value [[:r 1 nil] [:append 1 3]] :index 13}
          {:type :invoke :process 3 :value [[:r 1 nil] [:append 1 4]] :index 14}
          {:type :info :process 1 :value :timed-out :index 15}
          {:type :fail :process 3 :index 16}
          {:type :ok :process 0 :value [[:append 1 1] [:r 2 [7 8]]] :index 17 :time 0})",
       "15 p1 info 1- a(1,2); 16 p3 fail 4-6 a(1,4); 17 p0 ok 0-7 a(1,1) r(2,[7 8]); "
       "13 p2 info 3- a(1,3)"},
      // Completions only: a start is known only from the process's previous completion.
      {"{:type :ok :process 0 :value []} {:type :ok :process 1 :value []}"
       "{:type :ok :process 0 :value []}",
       "0 p0 ok -0; 1 p1 ok -1; 2 p0 ok 1-2"},
      {"{:type :ok :value [] :index 7} {:type :ok :value [] :index 7} {:type :ok :value [] :index "
       "3}"
       "{:type :ok :value [] :index 7} {:type :ok :value [] :index 3}",
       "7 - ok -0; 7.2 - ok -1; 3 - ok -2; 7.3 - ok -3; 3.2 - ok -4"},
      // Without :process, overlapping operations pair by their contents.
      {"{:type :invoke :f :read} {:type :invoke :f :write :value 1} {:type :invoke :f :write "
       ":value 2}"
       "{:type :ok :f :write :value 1} {:type :ok :f :read :value 2}",
       "3 - ok 1-3 w(register,1); 4 - ok 0-4 r(register,2); 2 - info 2- w(register,2)"},
      {"{:type :invoke :f :read} {:type :invoke :f :read}"
       "{:type :ok :f :read :value 1} {:type :ok :f :read :value 2}",
       "2 - ok 0-2 r(register,1); 3 - ok 0-3 r(register,2)"},
      {"{:type :info :process 0 :value [[:w 1 1]]} {:type :info :process 0 :value [[:w 1 2]]}",
       "0 - info - w(1,1); 1 p0 info 1- w(1,2)"},
  });
}

TEST(JepsenOperations, TransactionsKeepTheLineOfTheirCompletion) {
  const History history =
      parse_history(
          "; a\n{:type :invoke\n :process 0 :value []}\n\n{:type :ok :process 0 :value []}")
          .history;
  EXPECT_EQ(history.line(TxnId{0}), 5);
}

TEST(JepsenOperations, Registers) {
  expect_histories({
      {R"({:type :invoke :process 0 :f :read} {:type :ok :process 0 :f :read :value nil}
          {:type :invoke :process 0 :f :write :value 1} {:type :ok :process 0 :f :write}
          {:type :invoke :process 0 :f :cas :value [1 2]} {:type :info :process 0 :f :cas}
          {:type :invoke :process 1 :f :read} {:type :fail :process 1 :f :read :value [:no 1]})",
       "1 p0 ok 0-1 r(register,null); 3 p0 ok 2-3 w(register,1); "
       "5 p0 info 4- r(register,1) w(register,2); 7 p1 fail 6-7"},
      {"{:type :ok :f :cas :value [5 [1 2]]} {:type :ok :f :write :value [6 3]}"
       "{:type :ok :f :read :value [[:r 1] nil]}",
       "0 - ok -0 r(5,1) w(5,2); 1 - ok -1 w(6,3); 2 - ok -2 r([:r 1],null)"},
      {"{:type :ok :f :cas :key :k :value [1 2]}", "0 - ok -0 r(k,1) w(k,2)"},
      {"{:type :ok :f :read :value [[:r 0 1] [:r 1 nil]]}", "0 - ok -0 r(0,1) r(1,null)"},
  });
}

TEST(JepsenErrors, OtherWorkloadsAreRefusedByName) {
  expect_errors({
      {"{:type :invoke :f :transfer :value {:from 1}}", "bank"},
      {"{:type :ok :f :read :value {0 10, 1 90}}\n{:type :invoke :f :transfer}", "bank"},
      {"{:type :ok :f :read :value {0 10, 1 90}}",
       "Jepsen's bank workload, which isoproof does not check. Record the balances"},
      {"{:type :ok :f :write :value 4} {:type :ok :f :read :value #{4}}", "comments"},
      {"{:type :ok :f :write :value [1 4]} {:type :ok :f :read :value [1 [4]]}", "comments"},
      {R"({:type :ok :f :write :value 4} {:type :ok :f :read :value [4 [nil "4_0"]]})",
       "sequential"},
      {"{:type :invoke :f :insert :value [0 [nil 1]]}", "Adya G2"},
      {"{:type :invoke :f :read-init :value [0 nil]}", "causal"},
      {"{:type :ok :f :add :value {:val 1 :sts 17}}", "monotonic"},
      {"{:type :ok :f :add :value [:k 1]} {:type :ok :f :read :value [:k 1]}", "counter"},
      {"{:type :ok :f :inc :value {:k 5}} {:type :invoke :f :inc :value {:k 5}}", "counter"},
      {"{:valid? true}", "a checker's result"},
      {"{:type :invoke :f :enqueue :value 1}", "queue"},
      {"{:type :invoke :f :txn :value [[:send 1 2]]}", "kafka"},
      {"{:type :info :process 3 :f :frob}", "has the unknown function ':frob', which isoproof"},
  });
}

TEST(JepsenErrors, NameTheLineAndTheCause) {
  const std::string first = kWrite + '\n';
  const std::string json_first = kJsonWrite + '\n';
  expect_errors({
      {first + "{:value []}", "line 2: the operation has no :type"},
      {first + "{:tpye :ok}", "'tpye'"},
      {first + "{:type :done}", "line 2: the :type is ':done'"},
      {first + "{:type :ok :type :fail}", "line 2: the operation has a second :type"},
      {first + "{:type :ok :value}", "line 2: the operation's last field has no value"},
      {first + "{:type :ok :f :txn}", "line 2: the :ok operation has no :value"},
      {first + "{:type :ok :value 3}", "line 2: a transaction's :value must list"},
      {first + "{:type :ok :value [[:w 1]]}", "line 2: '[:w 1]' is none of"},
      {first + "{:type :ok :value [[:w 1 010]]}", "line 2: '010' is not a number"},
      {first + R"({:type :ok :value [[:w 1 "\q"]]})", "line 2: a string has the bad escape"},
      {first + "{:type :ok\n:value [[:w 1 2)]}", "line 3: expected ']'"},
      {first + "{:type :ok :value []\n" + first, "starts on line 2"},
      {first + "{:type :ok :value [[:w 1 :caf\xe9]]}", "is not valid UTF-8"},
      {first + R"({:type :ok :value [[:w 1 #object[a.B 0x1 "b"]]]})", "is a Java object"},
      {first + "17", "line 2: expected an operation"},
      {'[' + first + "] []", "line 2: expected nothing after"},
      {first + "{:type :ok :f :write :value 1}", "line 2: this operation is of another workload"},
      {"{:type :ok :f :cas :value [1 2]}\n{:type :ok :f :write :value [1 2]}", "--value-shape"},
      {"{:type :ok :f :cas :value [[1 2] [3 4]]}", "ambiguous"},
      {"{:type :ok :f :cas :value 1}", "must be [old new]"},
      {"{:type :invoke :process 0 :f :read}\n{:type :invoke :process 0 :f :read}",
       "line 2: process '0' invokes an operation while its invocation on line 1"},
      {"{:type :invoke :f :read} {:type :invoke :f :read} {:type :ok :f :write :value 1}",
       "fits none"},
      {first + "{:type :ok :value [[:append :x 2]]}", "line 2"},
      {"{:type :info :process :nemesis}", "no transactions"},
      {json_first + R"({"type":"ok" "value":[]})", "line 2: expected ',' or '}'"},
      {json_first + R"({"type":ok})", "line 2: expected a JSON value"},
      {json_first + R"({"type":"ok","value":[1,,]})", "line 2: expected a JSON value"},
      {json_first + "{\"type\":\"o\n" + json_first, "line 2: a string is not closed"},
  });
}

TEST(JepsenErrors, NestingIsBounded) {
  for (const std::string opener : {"[", "#{", "#a ", "#_", "^"}) {
    std::string text = "{:type :ok :error ";
    for (int i = 0; i < 100'000; ++i) text += opener;
    expect_errors({{text, "deeper than the limit"}});
  }
  expect_errors(
      {{R"({"type":"ok","value":)" + std::string(100'000, '['), "deeper than the limit"}});
}

TEST(JepsenErrors, ACutAnywhereInTheLastOperationPointsToTheFlag) {
  const std::vector<Case> files{
      {kWrite + '\n', R"(#a.b{:type :ok, :error ["\"" \a #{1} #_x #<a>], :value [[:w 1 22]]})"},
      {'[' + kWrite + "\n ", kWrite},
      {kJsonWrite + '\n', R"({"type": "ok", "error": ["\u0041", null, -1.5e3], "value": []})"},
      {'[' + kJsonWrite + ",\n", kJsonWrite}};
  for (const auto& [whole, last] : files) {
    for (std::size_t size = 1; size < last.size(); ++size) {
      for (const std::string& tail : {std::string(), std::string("\n"), std::string(9, '\0')}) {
        const std::string text = std::string(whole).append(last, 0, size).append(tail);
        expect_errors({{text, "line 2"}, {text, "--allow-truncated"}});
        EXPECT_EQ(outcome(text, {.allow_truncated = true}), kWritten) << text;
      }
    }
  }
  expect_errors({{'[' + kWrite, "--allow-truncated"}});
}

TEST(JepsenErrors, AnUnclosedBracketInTheMiddleIsNoCut) {
  const std::string text = kWrite + "\n{:type :ok :value [[:w 1\n" + kWrite + '\n' + kWrite;
  EXPECT_TRUE(contains(outcome(text, {.allow_truncated = true}), "line 2: a bracket or quote"));
}

TEST(JepsenWarnings, SayWhatWasAssumed) {
  const std::string invoke = "{:type :invoke :process 0 :value [[:w 1 1]] :time 1 :node 2}\n";
  const std::string ok = "{:type :ok :process 0 :value [[:w 1 1]]}\n";
  EXPECT_TRUE(parse_history(invoke + ok).warnings.empty());
  const std::vector<Case> cases{
      {ok + ok, "line 1: the completion has no invocation"},
      {invoke + "{:type :info :process 0}" + invoke + ok, "line 2: the process goes on"},
      {invoke + "{:type :ok :process 0 :value [[:w 1 2]]}",
       "line 2: the completion does not have the writes"},
      {invoke + "{:type :ok :process 0 :value [[:w 1 1] [:r 2]]}", "a read of nil"},
      {"{:type :invoke :proces 0 :value []}", "Did you mean :process?"},
      {invoke + "{:type :info :process :monitor :f :ping}", "line 2: this :info is of no client"},
  };
  for (const auto& [text, expected] : cases) {
    const std::vector<std::string> warnings = parse_history(text).warnings;
    ASSERT_EQ(warnings.size(), 1) << text;
    EXPECT_TRUE(contains(warnings[0], expected)) << warnings[0];
  }
}

}  // namespace
}  // namespace isoproof::testing
