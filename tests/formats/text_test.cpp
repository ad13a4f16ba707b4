// What the text formats mean, what they refuse, and what they warn of.
#include <gtest/gtest.h>

#include "tests/formats/samples.h"

namespace isoproof::tests {
namespace {

struct Example {
  std::string input;
  std::string expected;
};

const std::string kHeader = "txn,op,key,value\n";

TEST(Samples, TheShopIsTheSameInEveryFormat) {
  for (const char* name : {"shop.jsonl", "shop.csv", "shop.txn"}) {
    const LoadedHistory loaded = read_history(kSamples + name);
    EXPECT_EQ(written(loaded.history, "jsonl"), sample("shop.jsonl")) << name;
    EXPECT_TRUE(loaded.warnings.empty()) << name;
  }
}

TEST(Samples, AreRecognisedAndMeanWhatTheySay) {
  const Example examples[] = {
      {"interleaved.txt",
       "initial: 1=0 2=0\n1@1: r(1,0) w(1,5)\n2@2: w(2,7) r(1,5)\n"
       "\"aborted@6\"@1: w(2,6) aborted\n"},
      {"two-sessions.json",
       "initial: 1=null 2=null\ns1.1@s1: r(1,null) w(1,5)\n"
       "s1.2@s1: w(2,6) aborted\ns2.1@s2: r(1,5) r(2,null)\n"},
      {"two-sessions.hist",
       "initial: x=null y=null\ns1.1@s1: r(x,null) w(x,5)\n"
       "s1.2@s1: w(y,6) aborted\ns2.1@s2: r(x,5) r(y,null)\n"},
      {"log-table.csv",
       "initial: x=null\n"
       "101@alice: w(x,1500) start=1709294400100000000 end=1709294400300000000\n"
       "102@bob: r(x,null) aborted start=1709294400250000000 end=1709294401000000000\n"},
      {"schedule.txn",
       "initial: x=0 y=0\nT1@alice: r(x,0) w(y,1) start=1 end=5\n"
       "T2@: r(y,0) w(x,1) start=2 end=6\nT3@alice: r(x,1) aborted start=7 end=8\n"},
      {"no-values.txn",
       "initial: x=0\nT1@: r(x,0) r(x,0) start=1 end=6\n"
       "T2@: w(x,\"x of T2\") aborted start=2 end=4\nT3@: r(x,\"x of T2\") start=3 end=7\n"},
      {"versions.txn",
       "initial: x=null y=y0\nT1@: w(x,x1) w(y,y1) start=1 end=5\n"
       "T2@: r(x,x1) r(y,y0) start=2 end=6\n"},
  };
  for (const auto& [name, expected] : examples)
    EXPECT_EQ(reading_of(sample(name)), expected) << name;
}

TEST(Forms, GiveTheSameAsTheCleanFile) {
  const std::string forms[] = {
      R"({"id": 1, "ops": [["w", "x", 5]]})",
      "\xef\xbb\xbf\r\n\r\n{\"id\": 1, \"ops\": [[\"w\", \"x\", 5]]}\r\n  \r\n",
      R"({"OPS": [["Write", "\u0078", 5.0]], " Id": "1", "Status": "COMMITTED", "session": null})",
      "[\n {\n  \"id\": 1,\n  \"ops\": [\n   [\"w\", \"x\", 5],\n  ]\n },\n]\n",
      "# a note\n{\"id\": 1, \"ops\": [[\"w\", \"x\", 5]]}\n\x1a",
      kHeader + "1,w,x,5",
      "Audit log, March\n\nTransaction ID;Operation;KEY;Value\r\n1; WRITE ;x;5\r\n;;;\r\n",
      "value\tkey\top\ttxn\r5\tx\tw\t1\r",
      "\"txn\",\"op\",\"key\",\"value\",\n\"1\",\"w\",\"x\",\"5\",\n" + kHeader,
      " txn | op | key | value\n-----+----+-----+------\n   1 | w  | x   |     5\n(1 row)\n",
      "txn  op  key  value\n1    w   x    5\n",
      kHeader + "1,begin\n1.0,w,x,5.0\n1,commit\n",
      "1@: W[x = 5] commit  # a note",
  };
  for (const std::string& form : forms) {
    EXPECT_EQ(reading_of(form), "initial: x=null\n1@: w(x,5)\n") << form;
  }
}

TEST(Forms, KeepTheirMeaning) {
  const Example examples[] = {
      // Times keep every digit, in the finest unit that the file uses.
      {R"({"start": 1700000000123456789, "ops": []})", "start=1700000000123456789"},
      {R"({"start": 1, "end": 2, "ops": []} {"start": 2.5, "end": 275e-2, "ops": []})",
       "t1@: start=100 end=200\nt2@: start=250 end=275"},
      {R"({"start": "1970-01-01 01:00:01.5+01", "end": "1970-01-01T00:00:02Z", "ops": []})",
       "start=1500000000 end=2000000000"},
      {R"({"ops": [["w", -9223372036854775808, 9007199254740993]]})",
       "w(-9223372036854775808,9007199254740993)"},
      {R"({"ops": [["w", "\ud83d\ude00", 1]]})", "w(\"😀\",1)"},
      {R"({"initial": {"7": 1}} {"ops": [["r", 7, 1]]})", "initial: 7=1\n"},
      {R"({"initial": [[7, 1]]} {"ops": [["r", 7, 1], ["r", "7", null]]})", "7=1 \"7\"=null"},
      {R"({"initial": {"k": []}} {"ops": [["r", "k", null], ["append", "k", 1]]})", "r(k,[])"},
      {R"({"ops": []} {"id": "t1", "ops": []})", "t1_@:\nt1@:"},
      {kHeader + "#1,w,007,99999999999999999999\n", R"("#1"@: w("007",`99999999999999999999`))"},
      {kHeader + "1,r,k,\"{1,2}\"\n1,r,j,\\N\n", "r(k,[1,2]) r(j,null)"},
      // Plume's first transaction is real unless all that it does, anywhere, is write zeros.
      {"w(1,0,0,0)\nw(1,4,1,1)\nr(1,4,0,0)\n", "0@0: w(1,0) r(1,4)\n1@1: w(1,4)"},
      {"w(1,4,1,1)\nw(1,0,2,2)\n", "2@2: w(1,0)"},
      {"w(1,9,3,-1)\nw(1,0,0,0)\nr(1,0,1,1)\n", "aborted\n1@1: r(1,0)"},
      // dbcop's version 0 is the initial state unless it is written.
      {"[x==0 x==? y==0 y==?]\n---\n[y:=0]\n",
       "x=0 y=null\ns1.1@s1: r(x,0) r(x,0) r(y,0) r(y,null)"},
      {R"([[{"events": [["r", "3", "0"]], "committed": true}]])", "initial: 3=0"},
      {"alice: w(x,1)\nT7: r(x,1)\nalice: r(x,0)\n",
       "x=0\nt1@alice: w(x,1)\nT7@: r(x,1)\nt3@alice: r(x,0)"},
      {"T1: r(x,[a,op,key,value,b])", "r(x,[a,op,key,value,b])"},
      {"txn,op,key,value,time,status\n1,commit,,,5,\n2,w,x,1,6,ok\n", "2@: w(x,1) start=6\n"},
      {"initial: x=1\nr1(x,2)", "initial: x=1\nT1@: r(x,2)"},
  };
  for (const auto& [input, part] : examples) EXPECT_CONTAINS(reading_of(input), part) << input;
}

TEST(BadInput, NamesThePlaceAndTheCause) {
  const std::string good = "{\"ops\": []}\n";
  const Example examples[] = {
      {"", "no transactions"},
      {"[]", "no transactions"},
      {R"({"initial": {"x": 1}})", "no transactions"},
      {kHeader, "no transactions"},
      {"w(1,0,0,0)\n", "no transactions"},
      {"\nDear reader,\n", "line 2: 'Dear reader,' does not start a history"},
      {"PK\3\4", "zip archive"},
      {good + "{\"ops\": [[\"r\",\n" + good, "line 2: expected a key"},
      {"{\"intial\": {\"x\": 1}}\n" + good,
       "line 1: unknown field 'intial'; did you mean \"initial\"?"},
      {good + "hello\n", "line 2: expected a transaction"},
      {good + R"({"opps": []})", "line 2: the field \"ops\" is missing; is 'opps' a misspelling"},
      {R"({"ops": [], "Ops": []})", "line 1: the field 'Ops' is given twice"},
      {"w(1,18446744073709551616,1,1)\n", "does not fit in 64 bits"},
      {R"({"ops": [["w", "x", 1.5.2]]})", "expected a value, but found '1.5.2"},
      {R"({"ops": [["w", "x", NaN]]})", "expected a value"},
      {R"({"ops": [["w", "x", {"a": 1, "a": 2}]]})", "the field 'a' is given twice"},
      {R"({"ops": [["w", null, 1]]})", "expected a key"},
      {R"({"ops": [["r", "x"]]})", "the operation's value"},
      {R"({"ops": [["r", "x", 1, 2]]})", "expected ']'"},
      {R"({"ops": [["append", "x", null]]})", "expected an element"},
      {R"({"ops": [["cas", "x", 1]]})", "unknown operation 'cas'"},
      {R"({"ops": [["w", "\ud83d", 1]]})", "surrogate"},
      {"{\"ops\": [[\"w\", \"caf\xe9\", 1]]}", "is not UTF-8"},
      {R"({"status": "maybe", "ops": []})", "unknown status 'maybe'"},
      {R"({"level": "causal", "ops": []})", "must be a commit test"},
      {R"({"start": 5, "end": 4, "ops": []})", "before its start"},
      {R"({"start": 9223372036854775808, "ops": []})", "does not fit in 64 bits"},
      {R"({"start": "01/02/2024", "ops": []})", "is not a time"},
      {R"({"start": "2023-02-29T00:00:00Z", "ops": []})", "is not a time"},
      {R"({"start": 1, "end": "2024-01-01T00:00:00Z", "ops": []})", "cannot be compared"},
      {R"({"start": "2024-01-01T00:00:00", "end": "2024-01-01T00:00:01Z", "ops": []})",
       "without a time zone"},
      {"{\"id\": 1, \"ops\": []}\n{\"id\": \"1\", \"ops\": []}",
       "line 2: transaction 1: the transaction on line 1"},
      {R"({"ops": [["append", "x", 1], ["append", "x", 1]]})", "a second time"},
      {R"({"ops": [["append", "x", 1], ["w", "x", 2]]})", "both as a register"},
      {R"({"initial": {"x": 1, "x": 2}})", "two initial values"},
      {"{\"initial\": {\"x\": 1}}\n{\"ops\": [[\"append\", \"x\", 2]]}",
       "line 1: key \"x\" has an initial value"},
      {good + R"({"initial": {}})", "line 2: the initial state must be given once"},
      {"{\"ops\": [], \"x\": " + std::string(100000, '['), "nest deeper than the limit"},
      {"r(1,0,1,1)\nw(1,2,1)\nw(1,2,1,1)\n", "line 2: expected ','"},
      {"r(1,0,1,1)\nw(1,2,2,1)\n", "in session 1 here, but in session 2 on line 2"},
      {R"([[{"events": []}]])", "the field \"committed\" is missing"},
      {"[x:=1]\n[x=1]\n", "line 2: expected ':=' or '=='"},
      {"txn,op,key,valeu\n1,w,x,1\n", "is 'valeu' a misspelling"},
      {"txn,tx,op,key,value\n", "mean the same"},
      {kHeader + "1,r,x,[1,2]\n", "line 2: the row has 5 cells"},
      {kHeader + "1,r,x\n1,w,x,1\n", "line 2: the row has 3 cells"},
      {kHeader + "1,w,\"x,1\n2,w,x,2\n", "line 2: a quote opens here"},
      {kHeader + "1,w,x,1.23457E+18\n", "rounded"},
      {kHeader + ",w,x,1\n", "names no transaction"},
      {kHeader + "1,commit,,\n1,w,x,1\n",
       "line 3: in the transaction that starts on line 2, this row comes after"},
      {"txn,op,key,value,seq\n1,w,x,1,2\n1,r,x,1,1\n", "sort the table"},
      {"txn,op,key,value,status\n1,w,x,1,ok\n1,r,x,1,fail\n", "another status"},
      {"txn;op;key;value;start\n1;w;x;1;1.200\n", "thousands or decimals"},
      {"txn,op,key,value,start\n1,w,x,1,1.7E+18\n", "looks rounded"},
      {"r1(x,0) c1\nw1(x,1)", "line 2: 'w1' comes after its transaction's commit"},
      {"r1(x,0) w2(x)", "has no value"},
      {"r1(x,0) w2(x,", "line 1: expected a value"},
      {"w1(x1) r2(x3)", "\"x3\" is neither"},
      {"r1(x,0)\nalice: w(x,1)", "line 2: a file has either"},
      {"session a: T2 T1\nr1(x,0) r2(x,0)", "line 1: 'T1' starts before"},
  };
  for (const auto& [input, part] : examples)
    EXPECT_CONTAINS(error_of(input), part) << input.substr(0, 99);
}

TEST(Warnings, NameWhatWasIgnoredOrAssumed) {
  const Example examples[] = {
      {"{\"ops\": []}\n{\"ops\": [], \"stauts\": \"aborted\"}\n{\"ops\": [], \"stauts\": 1, "
       "\"commit_ts\": 0.5}",
       "line 2: the unknown field 'stauts' is ignored; did you mean 'status'?"},
      {R"({"ops": [], "process": 1e999})", "the unknown field 'process' is ignored"},
      {R"({"ops": [["w", 1, 1], ["r", "1", 1]]})", "count as two keys"},
      {"txn,sesion,op,key,value\n1,a,w,x,1\n", "did you mean 'session'?"},
      {"id,op,key,value\n1,w,x,1\n", "not the row"},
      {kHeader + "1,commit,,\n2,w,x,1\n", "line 3: this transaction has no commit row"},
      {"txn,op,key,value,time\n1,w,x,1,5\n", "times are ignored"},
      {"txn,op,key,value,start,end\n1,w,x,1,5,7\n1,w,y,1,6,7\n", "earliest start"},
      {"T1: w(x,1) start=0\nT2: w(x,2) end=5\nT3: w(x,3) aborted",
       "line 1: 2 committed transactions"},
      {"T1: w(x,1) start=0 end=1\nT2: w(x,2)", "line 2: 1 committed transaction lacks a start"},
      {"a: w(x,1) start=5 end=6\nb: w(x,2) start=0 end=1\na: w(x,3) start=4 end=5\n"
       "a: w(x,4) start=3 end=4\na: w(x,5) start=1 end=2",
       "line 4: in session 'a', transaction 't4' ends before 't1' starts"},
      {kHeader + "1,w,x,123\n2,r,x,12", "line 3: the last row has no line end"},
      {"w1(x,1) r2(x,1) c2", "T1 neither commits nor aborts"},
      {"r1[x=50] w1[x=10]", "no one writes 50"},
      {"w1(x1,5) r2(x0,0)", "are different keys"},
  };
  for (const auto& [input, part] : examples) {
    const std::vector<std::string> warnings = parse_history(input).warnings;
    ASSERT_EQ(warnings.size(), 1U) << input;
    EXPECT_CONTAINS(warnings[0], part);
  }
}

TEST(Truncation, DropsTheTransactionOfALastRowWithoutALineEnd) {
  const Example examples[] = {
      {kHeader + "2,w,y,1\n1,w,x,123\n2,r,x,12", "1@: w(x,123)\n"},
      {kHeader + "1,w,x,123\n2,w,x,", "1@: w(x,123)\n"},
      // The id may be the start of 12.
      {"op,key,value,txn\nw,x,123,1\nr,x,123,1", "1@: w(x,123)\n"},
      {kHeader + "1,w,x,123\n2,w,y,1\n2,commit,,", "1@: w(x,123) unknown\n"},
  };
  for (const auto& [input, rest] : examples) {
    const LoadedHistory loaded = parse_history(input, {.allow_truncated = true});
    EXPECT_EQ(written(loaded.history, "notation"), "initial: x=null\n" + rest) << input;
    EXPECT_CONTAINS(loaded.warnings.at(0), "is dropped");
  }
}

TEST(Truncation, IsRefusedWithAPointerToTheFlagThatChecksTheRest) {
  struct Log {
    std::string whole_lines;
    std::string last_line;
  };
  const Log logs[] = {
      {"{\"ops\": [[\"w\", \"x\", 1]]}\n",
       R"({"id": "\u00e9é", "start": -1.25, "end": "17", "ops": [["r", "x", null], ["w", "x", -23]]})"},
      {"w(1,1,1,1)\n", "w(10,20,30,-1)"},
      {"[x:=1]\n", "[x==1 x:=20]"},
      {kHeader + "1,w,x,1\n", "2,w,\"x,y\","},
  };
  for (const auto& [whole_lines, last_line] : logs) {
    for (std::size_t kept = 1; kept < last_line.size(); ++kept) {
      const std::string cut = whole_lines + last_line.substr(0, kept);
      EXPECT_CONTAINS(error_of(cut), "--allow-truncated") << cut;
      const LoadedHistory rest = parse_history(cut, {.allow_truncated = true});
      EXPECT_EQ(comparable_form(rest.history), comparable_form(parse_history(whole_lines).history))
          << cut;
      EXPECT_EQ(rest.warnings.size(), 1U) << cut;
    }
  }
  EXPECT_CONTAINS(error_of("[{\"ops\": []},\n"), "truncated");
  EXPECT_CONTAINS(error_of("{\"ops\": []}\n{\"o" + std::string(99, '\0')),
                  "line 2: the file is truncated");
}

}  // namespace
}  // namespace isoproof::tests
