// Nothing is silently taken for something else, and a file with nothing amiss gets no warning.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/formats/samples.h"

namespace isoproof::tests {
namespace {

std::string warnings_about(const std::string& text) {
  std::string all;
  for (const std::string& warning : parse_history(text).warnings) all += warning + '\n';
  return all;
}

std::string table_of(const std::string& rows) { return "txn|op|key|value\n" + rows; }

// A transaction for each of the operations.
std::string lines_with(std::initializer_list<std::string_view> operations) {
  std::string text;
  for (const std::string_view op : operations) text += fmt::format("{{\"ops\": [{}]}}\n", op);
  return text;
}

std::string timed_line(int start, int end, std::string_view op) {
  return fmt::format("{{\"start\": {}, \"end\": {}, \"ops\": [{}]}}\n", start, end, op);
}

constexpr std::string_view kInsertX = R"(["insert", "x", 1])";
constexpr std::string_view kDeleteX = R"(["delete", "x"])";

TEST(Inserts, OneThatMetARowGetsAWarning) {
  for (const std::string& text : {
           lines_with({kInsertX, kInsertX}),
           lines_with({kInsertX, kInsertX, kDeleteX}),
           lines_with({kDeleteX, kInsertX, kInsertX}),
           lines_with({kInsertX, R"({"op": "INSERT", "key": "x", "value": 2})"}),
           R"({"initial": {"x": 0}})" + lines_with({kInsertX}),
           timed_line(0, 1, R"(["w", "x", 0])") + timed_line(2, 3, kInsertX),
           timed_line(0, 1, kInsertX) + timed_line(8, 9, kDeleteX) + timed_line(2, 3, kInsertX),
           table_of("1|insert|x|1\n1|insert|x|2\n"),
           std::string(R"({"txn": 1, "op": "insert", "key": "x", "value": 1}
                          {"txn": 2, "op": "insert", "key": "x", "value": 2})"),
           std::string("insert1(x,1) insert2(x,2)"),
       }) {
    EXPECT_CONTAINS(warnings_about(text), R"(inserts key "x", which has)") << text;
  }
}

TEST(Inserts, OthersGetNone) {
  for (const std::string& text : {
           lines_with({kInsertX, R"(["update", "x", 2])", kDeleteX, kInsertX}),
           lines_with({R"(["update", "x", 2])", kInsertX}),
           R"({"initial": {"x": 0}})" + lines_with({kDeleteX, kInsertX}),
           R"({"status": "unknown", "ops": [["insert", "x", 2]]})" + lines_with({kInsertX}),
           timed_line(0, 10, kInsertX) + timed_line(4, 5, kInsertX) + timed_line(2, 3, kDeleteX),
           table_of("1|insert|x|1\n2|insert|x|2\n1|commit||\n2|rollback||\n"),
       }) {
    EXPECT_EQ(warnings_about(text), "") << text;
  }
}

TEST(QueryKeys, AreRefused) {
  for (const std::string& text : {
           lines_with({R"(["delete", {"prefix": "a/"}])"}),
           lines_with({R"(["delete", {}])"}),
           lines_with({R"(["w", {"from": 1, "to": 9}, null])"}),
           lines_with({R"({"op": "del", "key": {"values": {"min": 1}}})"}),
           lines_with({R"(["delete-range", {"prefix": "a/"}])"}),
           table_of("1|delete|prefix=a/|\n"),
           table_of("1|delete|{\"prefix\": \"a/\"}|\n"),
           std::string("txn|table|op|key|value\n1|a|w|1|1\n2|b|delete|from=1 to=9|\n"),
           std::string("delete1(prefix=a/)"),
           std::string("delete1(from=1 to=9)"),
       }) {
    EXPECT_CONTAINS(error_of(text), "Range deletes (delete-range) are not supported") << text;
    EXPECT_CONTAINS(error_of(text), "line ");
  }
  for (const char* read : {R"(["r", {"from": 1}, [[2, 5]]])", R"(["select", {"from": 1}, null])"})
    EXPECT_CONTAINS(error_of(lines_with({R"(["w", 2, 5])", read})), "use a scan") << read;
}

TEST(QueryKeys, DoubtfulOnesGetAWarning) {
  for (const char* row : {"delete|a/*|", "delete|a/%|", "delete|*|", "select|id > 5|",
                          "delete|id IN (1, 2)|", "update|prefix=a/|7"}) {
    EXPECT_CONTAINS(warnings_about(table_of(fmt::format("1|w|a/1|5\n2|{}\n", row))),
                    "looks like a query")
        << row;
  }
}

TEST(QueryKeys, RealKeysOfThatShapeStayKeys) {
  for (const std::string& text : {
           lines_with({R"(["w", 1, 1])", R"(["w", {"from": 1, "to": 2}, 1])",
                       R"(["r", {"from": 1, "to": 2}, 1])", R"(["delete", {"from": 1, "to": 3}])"}),
           lines_with({R"(["w", {"from": 1, "to": 2}, 1])", R"(["delete", {"from": 1, "to": 2}])"}),
           lines_with({R"(["r", {"from": "a", "to": "b"}, null])"}),
           table_of("1|delete|table=a,id=1|\n1|delete|50%|\n1|w|a > b|1\n1|r|made in China|\n"),
       }) {
    EXPECT_EQ(warnings_about(text), "") << text;
  }
}

TEST(IgnoredParts, GetAWarning) {
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {table_of("1|delete|x|7\n"), "line 2: a delete's value"},
           {lines_with({R"({"op": "delete", "key": "x", "value": 7})"}), "a delete's value"},
           {lines_with({R"({"op": "w", "type": "fail", "key": "x", "value": 7})"}), "differ"},
           {lines_with({R"({"op": "w", "key": "x", "value": 7, "success": "dup"})"}), "'success'"},
           {lines_with({R"({"op": "scan", "query": {}, "key": 1, "rows": []})"}), "a scan's 'key'"},
           {table_of("1|w|x|5\n1|rollback|sp1|\n"), "line 3: the key and value"},
           {table_of("1|w|x|5\n1|commit||false\n"), "line 3: the key and value"},
           {table_of("1|w|x|5\n1|begin||\n"), "line 3: this transaction begins after"},
           {table_of("1|update|x|x - 1\n"), "formula"},
           {"w1(x,x+1)", "formula"},
           {"txn,op,key,value,result\n1,w,x,5,deadlock\n", "line 2: 'result' is ignored"},
           {"txn,op,key,value,\n1,w,x,5,aborted\n", "line 2: a column without a name"}}) {
    EXPECT_CONTAINS(warnings_about(text), words) << text;
  }
  EXPECT_EQ(parse_history(table_of("1|delete|x|7\n2|delete|x|8\n")).warnings.size(), 1U);
  EXPECT_CONTAINS(error_of("T1: w(x,1) start=1 start=5"), "already has another 'start'");
  for (const std::string& text :
       {table_of("1|begin|-|-\n1|w|user|user-1\n1|delete|x|\n1|commit||ok\n"),
        std::string(",txn,op,key,value,result,\n0,1,r,x,5,5,\n1,1,w,x,6,ok,\n")}) {
    EXPECT_EQ(warnings_about(text), "") << text;
  }
}

TEST(IgnoredParts, WordsForFailureCount) {
  for (const char* text : {R"({"status": "ok", "outcome": "aborted", "ops": []})",
                           R"({"outcome": "aborted", "status": "ok", "ops": []})",
                           "txn,op,key,value,success\n1,w,x,5,ok\n1,rollback,,,ok\n"}) {
    EXPECT_EQ(parse_history(text).history.status(TxnId{0}), Status::aborted) << text;
  }
  const std::string failed = R"({"op": "w", "key": 1, "value": 1, "success": "failed"})";
  EXPECT_EQ(parse_history(lines_with({failed})).history.operation_count(), 0U);
}

TEST(PastedText, MayKeepItsFenceAndComments) {
  for (const std::string& text :
       {lines_with({kInsertX}), table_of("1|w|x|1\n"), std::string("w1(x,1)\n"),
        std::string("{:type :ok :f :write :value 1}\n"), std::string("w(1,1,1,1)\n")}) {
    EXPECT_EQ(reading_of("```text\n" + text + "```\n"), reading_of(text));
  }
  const std::string row = R"({"txn": 1, "op": "w", "key": "x", "value": 1})";
  EXPECT_EQ(reading_of("[\n// a run\n" + row + "]"), reading_of(row));
}

TEST(SignedNumbers, EqualThePlainOnes) {
  const auto are_equal = [](std::string_view a, std::string_view b) {
    const History history =
        parse_history(table_of(fmt::format("1|w|x|{}\n2|r|x|{}\n", a, b))).history;
    return history.op(OpId{0}).value() == history.op(OpId{1}).value();
  };
  for (const auto& [a, b] : {std::pair{"+10", "10"},
                             {"+10.0", "10"},
                             {"-0", "0"},
                             {"-0.00", "+0"},
                             {"−7", "-7"},
                             {"+12.5", "12.5"},
                             {"[+1]", "[1]"},
                             {"+18446744073709551621", "`18446744073709551621`"}}) {
    EXPECT_TRUE(are_equal(a, b)) << a;
  }
  for (const auto& [a, b] :
       {std::pair{"+007", "007"}, {"++1", "1"}, {"+-1", "-1"}, {"+x", "x"}, {"-0.5", "0.5"}})
    EXPECT_FALSE(are_equal(a, b)) << a;
  EXPECT_EQ(reading_of("w1(+1,+10)"), reading_of("w1(1,10)"));
}

TEST(ScanWarnings, OnlyWhereTextChangesTheRows) {
  const std::string_view text_ten = R"(["w", "a", "10"])";
  for (const std::string& text : {
           lines_with({text_ten, R"(["scan", {"prefix": "b", "values": {"min": 1}}, []])"}),
           lines_with({text_ten, R"(["scan", {"values": {"min": 11}}, []])"}),
           lines_with({R"(["append", "l", "10"])", R"(["scan", {"values": {"min": 1}}, []])"}),
           lines_with({R"(["w", "15", 1])", R"(["scan", {"from": "1", "to": "2"}, [["15", 1]]])"}),
           lines_with({R"(["w", "15", 1])", R"(["scan", {"from": 1, "to": 9}, []])"}),
           table_of("1|w|x|18446744073709551621\n2|scan|min=1|{x=18446744073709551621}\n"),
       }) {
    EXPECT_EQ(warnings_about(text), "") << text;
  }
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {lines_with({text_ten, R"(["scan", {"values": {"min": 1}}, []])"}), R"(value "10" is)"},
           {lines_with({R"(["w", "5", 1])", R"(["scan", {"to": 9}, []])"}), R"(key "5" is text)"},
           {table_of("1|scan|min=1|{x=12.5}\n"), R"(value "12.5" is text)"},
           {table_of("1|w|x|20\n2|scan|min=12.5|\n"), R"(bound "12.5" is text)"}}) {
    EXPECT_CONTAINS(warnings_about(text), words) << text;
  }
}

TEST(InitialState, AFieldThatOnlyAScanMeetsIsAKeyLikeTheOthers) {
  const std::string initial = R"({"initial": {"7": 1}})";
  EXPECT_CONTAINS(reading_of(initial + lines_with({R"(["scan", {"to": 9}, []])"})), " 7=1");
  EXPECT_CONTAINS(reading_of(initial + lines_with({R"(["scan", {}, [["8", 1]]])"})), R"("7"=1)");
  EXPECT_CONTAINS(reading_of(R"({"initial": {"7": 1}, "table": "a"}
                                {"table": "a", "ops": [["scan", {"to": 9}, []]]}
                                {"table": "b", "ops": [["w", 1, 1]]})"),
                  R"(`["a",7]`=1)");
}

}  // namespace
}  // namespace isoproof::tests
