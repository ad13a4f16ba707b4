// Keys and values of every JSON type, and the times that programs print.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <map>

#include "frontend/formats/loose_spelling.h"
#include "frontend/formats/text/dates.h"
#include "tests/formats/samples.h"

namespace isoproof::tests {
namespace {

std::string canonical_json(std::string_view json) { return to_json(JsonValue(json).datum()); }

TEST(JsonValues, EqualOnesShareASpelling) {
  for (const auto& [json, expected] : std::vector<std::pair<std::string, std::string>>{
           {"12.50", "12.5"},
           {"1.25E+1", "12.5"},
           {"30.000", "30"},
           {"-0.0", "0"},
           {"5e-3", "0.005"},
           {"1e100", "1e100"},
           {"0.10000000000000001", "0.10000000000000001"},
           {"18446744073709551616", "18446744073709551616"},
           {R"({"b": [1.0, null], "\u0061": {"y": true, "x": "\/"}})",
            R"({"a":{"x":"/","y":true},"b":[1,null]})"}}) {
    EXPECT_EQ(canonical_json(json), expected);
  }
  EXPECT_EQ(JsonValue("1e3").datum(), Datum::of(1000L));
  for (const char* json : {"", "shut", "1 2", "[1", "1e99999999999", "Infinity"}) {
    EXPECT_THROW(JsonValue{json}, InputError) << json;
  }
}

// Writes each value to a key of its own kind, and reads it back.
std::string zoo() {
  std::string text;
  for (const char* json :
       {"true", R"("true")", "1.5", R"("1.5")", "1e40", "[1,2]", R"("[1,2]")", "[]", "[null,[0.1]]",
        R"({"a":1,"b":"x;=1"})", "0.1", "0.10000000000000001"}) {
    text += fmt::format(R"({{"ops": [["w", {0}, {0}], ["w", "x", {0}], ["append", "l", {0}]]}})"
                        "\n"
                        R"({{"ops": [["r", {0}, {0}], ["r", "x", {0}]]}})"
                        "\n",
                        json);
  }
  return text + R"({"ops": [["r", "l", [true, "true", 1.5, "1.5", 1e40, [1, 2]]]]})";
}

// Which operations have the same key and value.
std::vector<std::size_t> equalities(const History& history) {
  std::map<std::pair<KeyId, std::uint32_t>, std::size_t> seen;
  std::vector<std::size_t> classes;
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    const ValueId value = op.reads_list() ? history.node(op.list()).last : op.value();
    classes.push_back(seen.try_emplace({op.key(), index(value)}, seen.size()).first->second);
  }
  return classes;
}

TEST(JsonValues, SurviveEveryFormatThatCarriesThem) {
  std::string text;
  // Jepsen's formats keep the order of one session's transactions.
  for (const char c : zoo())
    text += c == '{' && (text.empty() || text.back() == '\n') ? R"({"session": 1, )"
                                                              : std::string(1, c);
  const History history = parse_history(text).history;
  for (const char* format : {"jsonl", "json-rows", "csv", "tsv", "notation"}) {
    EXPECT_EQ(comparable_form(parse_history(written(history, format)).history),
              comparable_form(history))
        << format;
  }
  for (const char* format : {"edn", "jepsen-json", "jepsen-text"}) {
    EXPECT_EQ(equalities(parse_history(written(history, format)).history), equalities(history))
        << format;
  }
}

TEST(JsonValues, AnArrayIsAListUnlessItsKeyIsARegister) {
  const auto is_list = [](const std::string& text) {
    return parse_history(text).history.is_list(KeyId{0});
  };
  const std::string read = R"({"ops": [["r", "x", [1]]]})";
  EXPECT_TRUE(is_list(read));
  EXPECT_TRUE(is_list(R"({"initial": {"x": []}})" + read));
  EXPECT_FALSE(is_list(read + R"({"ops": [["w", "x", [1]]]})"));
  EXPECT_FALSE(is_list(R"({"initial": {"x": [2]}})" + read));
  EXPECT_FALSE(is_list(R"({"registers": ["x"]})" + read));
  EXPECT_FALSE(is_list("txn,op,key,value\n1,r,x,\"{1,2}\"\n2,w,x,\"[1, 2]\"\n"));
  EXPECT_CONTAINS(error_of(read + R"({"ops": [["w", "x", 1]]})"), "grows by appends");
  EXPECT_CONTAINS(reading_of(R"({"initial": {"x": []}} {"ops": [["w", "x", 1]]})"), "x=null");
  const std::string declared =
      written(parse_history(R"({"registers": ["x"]})" + read).history, "jsonl");
  EXPECT_FALSE(is_list(declared));
}

TEST(JsonValues, TablesKeepTheirWordsAsText) {
  EXPECT_EQ(reading_of("txn,op,key,value\n1,w,1.10,true\n1,w,1.1,`true`\n"),
            "initial: \"1.10\"=null \"1.1\"=null\n1@: w(\"1.10\",true) w(\"1.1\",`true`)\n");
  const History objects =
      parse_history("txn|op|key|value\n1|w|x|{\"a\": 1, \"b\": 2}\n2|r|x|{\"b\":2,\"a\":1.0}\n")
          .history;
  EXPECT_EQ(objects.op(OpId{0}).value(), objects.op(OpId{1}).value());
}

TEST(JsonValues, NoCellBecomesAFormulaWhereverASpreadsheetSplits) {
  const History history =
      parse_history(
          R"({"id": "=1", "ops": [["w", "a;=1+1", "b,@x |+2"], ["w", ["c;-1"], "d; =2"]]})")
          .history;
  for (const char* format : {"csv", "tsv"}) {
    const std::string text = written(history, format);
    for (const char* start : {";", ",=", ",@", " =", "|+", "\n=", "\t="})
      EXPECT_FALSE(contains(text, start)) << text;
    EXPECT_EQ(written(parse_history(text).history, "jsonl"), written(history, "jsonl"));
  }
}

TEST(Dates, AsGoJavaAndSqlPrintThem) {
  constexpr Time kNoon = 1'709'294'400'000'000'000;
  for (const char* text :
       {"2024-03-01 12:00:00 +0000 UTC", "2024-03-01 13:00:00 +0100 CET m=+0.000123",
        "2024-03-01 17:45:00 +0545 +0545", "2024-03-01T13:00+01:00[Europe/Paris]",
        "2024-03-01T12:00:00Z[UTC]", "Fri Mar 01 12:00:00 UTC 2024",
        "Fri, 1 Mar 2024 07:00:00 -0500", "2024-03-01 12:00:00,000{GMT}",
        "2024-03-01 14:00:00 GMT+02:00", "01-MAR-24 01.00.00.000000 PM +01:00",
        "2024-03-01 12:00:00.0000000 +00:00"}) {
    const Date date = parse_date(text).value_or(Date{});
    EXPECT_EQ(date.nanoseconds, kNoon) << text;
    EXPECT_TRUE(date.has_offset) << text;
  }
  for (const char* text :
       {"2024/03/01 12:00:00", "Mar  1 2024 12:00:00:000PM", "Mar 1, 2024, 12:00:00 PM",
        "2024-03-01-12.00.00.000000", "2024-03-01 12:00:00 CET"}) {
    EXPECT_EQ(parse_date(text).value_or(Date{}).nanoseconds, kNoon) << text;
  }
  for (const char* text :
       {"01/03/2024 12:00", "2024-02-30 12:00", "12:00 Mar 1", "2024-03-01 13:00 PM"}) {
    EXPECT_FALSE(parse_date(text)) << text;
  }
  EXPECT_CONTAINS(
      error_of("txn,op,key,value,start,end\n1,w,x,1,2024-03-31 01:59 CET,2024-03-31 03:01 CEST\n"),
      "line 2: the time '2024-03-31 03:01 CEST' is not in the zone");
}

TEST(LooseSpelling, EquatesSpellingsAndNothingElse) {
  const auto form = [](std::string_view text) { return loose_value(Datum::of(text)); };
  for (const auto& [a, b] : std::vector<std::pair<std::string, std::string>>{
           {"12.5", "12.50"},
           {"TRUE", "t"},
           {"false", "0"},
           {"1,200", "1200"},
           {".5", "0.5"},
           {"'a '", "A"},
           {":x", "\"x\""},
           {"\\x0A", "0x0a"},
           {"2024-03-01T13:00+01", "2024-03-01 12:00:00Z"}}) {
    EXPECT_EQ(form(a), form(b)) << a;
  }
  EXPECT_EQ(form("7"), loose_value(Datum::of(7L)));
  EXPECT_NE(form("1,2"), form("12"));
  EXPECT_NE(form(""), loose_value(Datum::null()));
  EXPECT_NE(loose_key(Datum::of("x")), loose_key(Datum::of("X")));
}

}  // namespace
}  // namespace isoproof::tests
