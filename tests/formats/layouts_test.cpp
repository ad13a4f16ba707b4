// The layouts in which people keep one and the same history.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "frontend/formats/table/table.h"
#include "tests/formats/samples.h"

namespace isoproof::tests {
namespace {

const std::string kWriteThenRead = "initial: x=null\n1@: w(x,5)\n2@: r(x,5)\n";

ReadOptions with_columns(std::string_view list) {
  ReadOptions options;
  add_column_names(list, options);
  return options;
}

TEST(Layouts, AllGiveTheSameHistory) {
  const std::string rows = "txn|op|key|value\n1|write|x|5\n2|read|x|5\n";
  const std::string natives =
      R"([{"id": 1, "ops": [["w", "x", 5]]}, {"id": 2, "ops": [["r", "x", 5]]}])";
  const std::string objects = R"([{"txn": 1, "op": "w", "key": "x", "value": 5},
                                  {"Value": 5.0, "key": "x", "operation": "SELECT", "tx_id": "2"}])";
  const std::string ruled =
      "txn  op     session  key  value\n---  -----  -------  ---  -----\n"
      "1    write           x    5\n2    read            x    5\n";
  for (
      const std::string& text : std::vector<std::string>{
          rows + "2 rows in set (0.00 sec)\n\nmysql> ", rows + "(2 rows affected)\nTime: 0.3 ms\n",
          rows + "2 rows selected.", rows + "COPY 2\n", ruled,
          R"({"run": {"txns": )" + natives + "}}",
          R"([{"id": 1, "operations": [{"type": "write", "key": "x", "value": 5}]}, {"id": 2, "operations": [["r", "x", 5]]}])",
          "txn op key value\n1 INSERT x 5\n2 SELECT x 5\n2 rows in set (0.00 sec)\n",
          std::string("┌─────┬────┬─────┬───────┐\n│ txn │ op │ key │ value │\n│ int │ varchar │ "
                      "varchar │ int "
                      "│\n"
                      "├─────┼────┼─────┼───────┤\n│ 1 │ w │ x │ 5 │\n│ 2 │ r │ x │ 5 "
                      "│\n└─────┴────┴─────┴───────┘\n"),
          std::string("txn,op,key,value\n1,START "
                      "TRANSACTION,,\n1,UPDATE,x,5\n1,COMMIT;,,\n2,select,x,5\n2,commit work,,\n"),
          "txn,op,table,key,value\n1,w,kv,x,5\n2,r,kv,x,5\n", objects,
          R"({"rows": )" + objects + "}", R"({"history": )" + natives + R"(, "initial": {}})",
          R"({"ops": )" + objects + "}",
          R"({"id": 1, "ops": [{"value": 5, "key": "x", "op": "put"}]} {"id": 2, "ops": [{"type": "get", "key": "x", "value": 5}]})"}) {
    EXPECT_EQ(
        error_from([&] { EXPECT_EQ(reading_of(text, {.strict = true}), kWriteThenRead) << text; }),
        "no error")
        << text;
  }
}

TEST(Layouts, AWrapperKeepsItsLinesAndItsInitialState) {
  const LoadedHistory loaded = parse_history(
      "{\"name\": \"run\",\n\"txns\": [\n{\"ops\": [[\"r\", \"x\", 1]]}],\n\"initial\": {\n\"x\": "
      "1}}");
  EXPECT_EQ(loaded.history.line(TxnId{0}), 3U);
  EXPECT_EQ(loaded.history.datum(loaded.history.initial(KeyId{0})), Datum::of(1L));
  EXPECT_CONTAINS(loaded.warnings.at(0), "line 1: the unknown field 'name' is ignored");
  EXPECT_EQ(parse_history(R"({"history": [{"type": "ok", "f": "write", "value": 1}]})").format,
            "jepsen-json");
  EXPECT_CONTAINS(error_of("{\"txns\": [\n{\"ops\": []},\n{\"ops\": ["),
                  "line 3: the file is truncated");
  EXPECT_CONTAINS(error_of(R"({"a": [{"ops": []}], "b": [{"ops": []}]})"),
                  "both 'a' and 'b' hold a history");
}

TEST(Layouts, OwnColumnNamesAreSuggestedAndTaken) {
  const std::string table = "Unit of work;Verb;Acct;Amount\n1;write;x;5\n2;read;x;5\n";
  const std::string list = "txn=Unit of work,op=Verb,key=Acct,value=Amount";
  EXPECT_CONTAINS(error_of(table), "--columns '" + list + "'");
  EXPECT_EQ(reading_of(table, with_columns(list)), kWriteThenRead);
  EXPECT_CONTAINS(error_of(table, with_columns("txn=Unit of work,op=Verb,key=Acct,value=Amuont")),
                  "no such column");

  const std::string json =
      R"({"txn": 1, "op": "w", "acct": "x", "amount": 5} {"txn": 2, "op": "r", "acct": "x", "amount": 5})";
  EXPECT_CONTAINS(error_of(json), "--columns key=acct,value=amount");
  EXPECT_EQ(reading_of(json, with_columns("key=acct,value=amount")), kWriteThenRead);

  EXPECT_CONTAINS(error_of("Row,Batch,Verb,SKU,Qty\n1,1,read,x,5\n"), "txn=Batch");
  EXPECT_CONTAINS(error_of("Shift,Batch,Verb,SKU,Qty\n1,1,read,x,5\n"), "txn=NAME");

  const std::string singles = "op,key,value\nw,x,5\nr,x,5\n";
  EXPECT_CONTAINS(error_of(singles), "--columns txn= (an empty txn makes each row a transaction)");
  EXPECT_EQ(parse_history(singles, with_columns("txn=")).history.transaction_count(), 2U);
  EXPECT_CONTAINS(error_from([] { with_columns("Acct=key"); }), "isoproof's name comes first");
}

TEST(Layouts, ForeignLinesAreSkippedOnRequestAndCounted) {
  const std::string write = R"({"id": 1, "ops": [["w", "x", 5]]})";
  const std::string read = R"({"id": 2, "ops": [["r", "x", 5]]})";
  for (const std::string& text : std::vector<std::string>{
           fmt::format("[INFO] start\n{}\nWARN retrying\n{}\n", write, read),
           fmt::format("{}\n{} took 3ms\n{}\ndone\n", R"({"level": "info", "msg": "start"})", write,
                       read),
           fmt::format("{}\n{}\n12:00 DEBUG {}\ndone\n", write,
                       R"({"msg": "retry", "of": {"ops": 3}})", read),
           "txn,op,key,value\n1,w,x,5\nWARN slow, retrying\nWARN again\n2,r,x,5\n"}) {
    EXPECT_CONTAINS(error_of(text), "--skip-foreign-lines");
    const LoadedHistory loaded = parse_history(text, {.skip_foreign_lines = true});
    EXPECT_EQ(written(loaded.history, "notation"), kWriteThenRead);
    EXPECT_CONTAINS(loaded.warnings.at(0), "2 foreign lines are skipped");
  }
  // A damaged record is no foreign line.
  EXPECT_CONTAINS(
      error_of(write + "\nINFO {\"id\": 7 \"ops\": []}\n", {.skip_foreign_lines = true}), "line 2");
  EXPECT_CONTAINS(error_of(write + "\n{\"id\": 7, \"op\n" + read, {.skip_foreign_lines = true}),
                  "line 2");
  EXPECT_CONTAINS(error_of("txn,op,key,value\n1,wirte,x,5\n", {.skip_foreign_lines = true}),
                  "unknown operation");
}

TEST(Outcomes, EveryWordForThemCounts) {
  const auto outcome = [](const std::string& text) {
    return parse_history(text).history.status(TxnId{0});
  };
  using enum Status;
  for (const auto& [name, yes, no] : {std::tuple{"committed", committed, aborted},
                                      {"aborted", aborted, committed},
                                      {"success", committed, aborted}}) {
    for (const auto& [word, expected] :
         {std::pair{"true", yes}, {"1", yes}, {"false", no}, {"0", no}}) {
      EXPECT_EQ(outcome(fmt::format("txn,op,key,value,{}\n1,w,x,5,{}\n", name, word)), expected)
          << name;
      EXPECT_EQ(outcome(fmt::format(R"({{"{}": {}, "ops": []}})", name, word)), expected) << name;
      EXPECT_EQ(outcome(fmt::format(R"({{"txn": 1, "op": "w", "key": 1, "value": 1, "{}": {}}})",
                                    name, word)),
                expected)
          << name;
    }
  }
  EXPECT_EQ(outcome("txn,op,key,value,committed\n1,w,x,5,NULL\n"), unknown);
  for (const char* text :
       {"txn,op,key,value,Committed?\n1,w,x,5,0.0\n",
        "txn,op,key,value,result\n1,w,x,4,ok\n1,w,x,5,aborted\n", R"({"ok": false, "ops": []})",
        "{:type :ok :f :write :value 1 :status :aborted}",
        "{:type :invoke :f :cas :value [1 2]} {:type :ok :f :cas :value false}"}) {
    EXPECT_EQ(outcome(text), aborted) << text;
  }
  EXPECT_EQ(parse_history(R"({"ops": [{"op": "w", "key": 1, "value": 1, "success": false}]})")
                .history.operation_count(),
            0U);
  EXPECT_EQ(outcome(R"({"committed": null, "ops": []})"), unknown);
  EXPECT_EQ(outcome(R"({"committed": false, "aborted": false, "ops": []})"), unknown);
  EXPECT_EQ(outcome("txn,op,key,value,success\n1,w,x,5,t\n1,commit,,,f\n"), aborted);
  EXPECT_EQ(outcome("{:type :ok :f :write :value 1 :committed false}"), aborted);
  EXPECT_CONTAINS(error_of(R"({"status": "committed", "aborted": true, "ops": []})"),
                  "both to have committed");
  EXPECT_EQ(reading_of("txn,op,key,value,success\n1,w,x,4,f\n1,w,x,5,t\n1,commit,,,t\n2,r,x,5,t\n2,"
                       "commit,,,t\n"),
            kWriteThenRead);
}

TEST(Tables, KeepTheirKeysApart) {
  EXPECT_CONTAINS(
      reading_of(
          R"({"initial": {"1": 4}} {"table": "a", "ops": [["w", 1, 5]]} {"table": "b", "ops": [["w", 2, 6]]})"),
      R"(`["a",1]`=4 `["b",2]`=null)");
  for (
      const char* text :
      {"txn,op,table,key,value\n1,w,a,1,5\n1,w,b,1,6\n",
       R"({"table": "a", "ops": [["w", 1, 5]]} {"table": "b", "ops": [["w", 1, 6]]})",
       R"({"ops": [{"op": "w", "table": "a", "key": 1, "value": 5}, {"op": "w", "table": "b", "key": 1, "value": 6}]})",
       "{:type :ok :table :a :value [[:w 1 5]]} {:type :ok :table :b :value [[:w 1 6]]}"}) {
    EXPECT_CONTAINS(reading_of(text), R"(initial: `["a",1]`=null `["b",1]`=null)");
  }
}

}  // namespace
}  // namespace isoproof::tests
