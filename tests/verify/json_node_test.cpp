#include "frontend/verify/json_node.h"

#include <gtest/gtest.h>

namespace isoproof::tests {
namespace {

TEST(SavedJson, GivesEachKindOfValue) {
  const JsonDocument document(
      R"( {"a": [{"x": [1, " \" "]}, -7, "é\n€😀"], "\u0062": 18446744073709551615,
           "c": null, "d": -1.5e+2, "e": true} )");
  const JsonNode root = document.root("the text");
  const std::vector<JsonNode> items = root["a"].items();
  ASSERT_EQ(items.size(), 3);
  EXPECT_EQ(items[0].json(), R"({"x":[1," \" "]})");
  EXPECT_EQ(items[1].text(), "-7");
  EXPECT_EQ(items[2].text(), "é\n€😀");
  EXPECT_EQ(root["b"].count(), UINT64_MAX);
  EXPECT_TRUE(root.has_null("c") && !root.find("c"));
  EXPECT_EQ(root["d"].real(), -150);
  EXPECT_TRUE(root["e"].truth());
  EXPECT_THROW(root["x"], InputError);
  EXPECT_THROW(root["d"].count(), InputError);
  EXPECT_THROW(root["a"]["x"], InputError);
}

TEST(SavedJson, IsStandard) {
  for (const char* text : {"", "[1,]", "[1 2]", "[1", "{1:2}", R"({"a":1,})", R"({"a"})", "1 2",
                           "01", "1.", "-", "1e", "NaN", "nul", "\"\t\"", R"("\x")", "\"a"})
    EXPECT_THROW(JsonDocument{text}, InputError) << text;
  for (const std::string bytes :
       {"\x80", "\xc3", "\xc3z", "\xc0\xaf", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xf4\x90\x80\x80"})
    EXPECT_THROW(JsonDocument('"' + bytes + '"'), InputError) << bytes;
  EXPECT_THROW(JsonDocument(std::string(100'000, '[')), InputError);
}

}  // namespace
}  // namespace isoproof::tests
