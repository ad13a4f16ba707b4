// The formats that are JSON take and refuse the same oddities.
#include <gtest/gtest.h>

#include "tests/formats/samples.h"

namespace isoproof::tests {
namespace {

// A history whose one transaction writes 1 to a key, and has a field that is skipped.
struct JsonForm {
  std::string format;
  std::string before_skipped, before_key, after_key;

  std::string with(const std::string& skipped, const std::string& key = R"("x")") const {
    return before_skipped + skipped + before_key + key + after_key;
  }
};

const JsonForm kJsonForms[] = {
    {"jsonl", R"({"note": )", R"(, "ops": [["w", )", ", 1]]}"},
    {"jepsen-json", R"({"note": )", R"(, "type": "ok", "process": 0, "value": [["w", )", ", 1]]}"},
    {"dbcop-json", R"([[{"note": )", R"(, "committed": true, "events": [["w", )", ", 1]]}]]"},
};

std::string nested_json(std::size_t depth) {
  return std::string(depth, '[') + '1' + std::string(depth, ']');
}

const std::string kOddJsonValues[] = {
    "NaN",          "Infinity",
    "-Infinity",    "[null, true, false]",
    "[1,]",         R"({"a": [[] , ] , })",
    "007",          "1.",
    "-.5",          "1e999",
    "1.2.3",        "2024-01-01",
    "\"a\tb\x01\"", R"("\q \u12 \ud83d")",
    R"("\"]}\\")",  "\"caf\xe9\"",
    R"({"\q": 1})",
};

TEST(JsonGrammar, SkipsTheSameOddValues) {
  for (const JsonForm& form : kJsonForms) {
    const std::string clean = reading_of(form.with("0"));
    EXPECT_CONTAINS(clean, "w(x,1)");
    for (const std::string& value : kOddJsonValues) {
      EXPECT_EQ(reading_of(form.with(value)), clean) << form.with(value);
    }
    EXPECT_EQ(reading_of(form.with(nested_json(512))), clean) << form.format;
  }
}

TEST(JsonGrammar, RefusesTheSameValues) {
  const std::string values[] = {
      "",           "[,]",
      "[1,,]",      "{,}",
      "[1 2]",      "[1}",
      R"({"a"})",   "{a: 1}",
      "+1",         ".5",
      "0x1f",       "nan",
      "NaNs",       "-Inf",
      "tru",        "nulls",
      "'a'",        "\"a\nb\"",
      "\"a\\\nb\"", "/**/ 1",
      "\f1",        nested_json(513),
  };
  for (const JsonForm& form : kJsonForms) {
    for (const std::string& value : values) {
      const std::string error = error_of(form.with(value), {.format = form.format});
      EXPECT_CONTAINS(error, "line 1: ") << form.with(value);
      EXPECT_FALSE(contains(error, "truncated")) << form.with(value);
    }
  }
}

TEST(JsonGrammar, JudgesTheValuesThatAreUsed) {
  for (const JsonForm& form : kJsonForms) {
    const ReadOptions options{.format = form.format};
    EXPECT_CONTAINS(reading_of(form.with("0", "\"a\tb\\u00e9\\/\""), options), R"(w("a\tbé/",1))");
    for (const char* key : {R"("\q")", R"("\u12")", R"("\ud83d")", "\"\xe9\"", "1.2.3", "-.5"}) {
      EXPECT_CONTAINS(error_of(form.with("0", key), options), "line 1: ") << form.with("0", key);
    }
  }
}

TEST(JsonGrammar, TakesACommaAfterAnyLastMember) {
  for (const char* text : {
           R"({"initial": [["x", 0,],],} {"ops": [["w", "x", 1,],],})",
           R"([{"type": "ok", "process": 0, "value": [["w", "x", 1,],],},])",
           R"([[{"committed": true, "events": [["w", "x", 1,],],},],])",
           R"([[{"committed": true, "events": [{"Write": {"variable": "x", "version": 1,},}]}]])",
       }) {
    EXPECT_CONTAINS(reading_of(text), "w(x,1)") << text;
  }
}

TEST(JsonGrammar, TellsACutInsideAnOddValue) {
  for (const JsonForm& form : kJsonForms) {
    for (const std::string& value : kOddJsonValues) {
      for (std::size_t kept = 0; kept <= value.size(); ++kept) {
        const std::string cut = form.before_skipped + value.substr(0, kept);
        for (const std::string& text : {cut, cut + '\n', cut + std::string(3, '\0')}) {
          EXPECT_CONTAINS(error_of(text, {.format = form.format}), "--allow-truncated") << text;
        }
      }
    }
  }
}

}  // namespace
}  // namespace isoproof::tests
