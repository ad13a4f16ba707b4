// Reading on several cores, and the short cuts that it takes, must change nothing.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <random>

#include "frontend/formats/input/lookahead.h"
#include "frontend/formats/text/digits.h"
#include "model/history_builder.h"
#include "support/thread_pool.h"
#include "tests/fuzz/fuzz_format.h"

namespace isoproof::tests {
namespace {

constexpr int kRecords = 200;

std::string native_record(int i) {
  return fmt::format(
      R"({{"id":{},"session":{},"start":{},"end":{},"ops":[["w",{},{}],["r","x",null]]}})", i,
      i % 3, 10 * i, 10 * i + 5, i % 4, i);
}

std::string edn_record(int i) {
  return fmt::format(
      "{{:type :{}, :process 0, :f :txn, :value [[:append {} {}] [:r 9 nil]], :time {}}}",
      i % 2 == 0 ? "invoke" : "ok", i / 2 % 4, i / 2, i);
}

std::string jepsen_json_record(int i) {
  return fmt::format(R"({{"type":"{}","process":0,"f":"txn","value":[["w",{},{}]]}})",
                     i % 2 == 0 ? "invoke" : "ok", i / 2 % 4, i / 2);
}

struct Layout {
  std::string front;
  std::string between;
  std::string back;
};

// Each oddity goes in front of a record, in each layout, once and then again later.
void expect_same_in_pieces(const std::string& format, std::string (*record)(int),
                           std::span<const Layout> layouts, std::span<const std::string> oddities) {
  std::mt19937 random(1);
  for (const Layout& layout : layouts) {
    for (const std::string& oddity : oddities) {
      for (const bool twice : {false, true}) {
        const int place = 10 + static_cast<int>(random() % 100);
        std::string text = layout.front;
        for (int i = 0; i < kRecords; ++i) {
          if (i == place || (twice && i == place + 70)) text += oddity;
          text += record(i);
          text += i + 1 < kRecords ? layout.between : layout.back;
        }
        for (const std::size_t piece_bytes : {1, 100, 250}) {
          EXPECT_NO_THROW(require_same_in_pieces(text, {.format = format, .allow_truncated = twice},
                                                 piece_bytes))
              << text;
        }
      }
    }
  }
}

TEST(Pieces, ChangeNothingInTheNativeFormat) {
  const std::vector<Layout> layouts{{"", "\n", "\n"},
                                    {"", "\r\n", "\n{\"id\":"},
                                    {"[\n  ", ",\n  ", "\n]"},
                                    {"[", ",", "]"},
                                    {"[", ",", ""}};
  const std::vector<std::string> oddities{
      "",
      "\n\n# {\"id\":1}\n{\"id\":\"a\",\n\"ops\":\n[]}\n",
      "# ",
      "] [",
      "]",
      "oops\n",
      R"({"id":3,"ops":[]})",
      R"({"id":"a","ops":[["w",1,2])",
      R"({"id":"a","ops":[["append",1,2]]} {"id":)",
      R"({"ops":[],"colour":[{"id":1},{"id":2},{"id":3}]})",
      R"({"ops":[],"note":"},{\"id"})",
      R"({"ops":[],"start":1.25,"end":2})",
      R"({"ops":[],"start":"2024-03-01T12:00:00Z"})",
      R"({"ops":[],"commit_ts":7})",
      R"({"ops":[],"committed":"perhaps"})",
      R"({"ops":[["w","k",1]],"table":"a"} {"ops":[["w","k",1]],"table":"b"})",
      R"({"ops":[["w","k",1.2345678901234567e18]]})",
      R"({"ops":[{"op":"w","key":"k","value":1,"success":false}]})",
      R"({"ops":[["scan",{"from":0,"to":2},[[1,1]]],["w","\u00e9",{"a":1}]]})",
      R"({"fault":"restart","start":100})",
      R"({"registers":["y"]} {"ops":[["r","y",[1]]]})",
      R"({"initial":{"x":1}})"};
  expect_same_in_pieces("jsonl", native_record, layouts, oddities);
}

TEST(Pieces, ChangeNothingInJepsenHistories) {
  const std::vector<Layout> layouts{
      {"", "\n", "\n"}, {"[", "\n ", "]"}, {"(", " ", ""}, {"#a.Op", "\n#a.Op", "\n{:type"}};
  const std::vector<std::string> oddities{
      "",
      "; ",
      "#_",
      "\"",
      "]",
      "oops\n",
      "{:type :ok, :process 1, :value [\n",
      "{:type :info, :process :nemesis, :value [{:type 1} {:type 2}\n{:type 3}]}\n",
      "{:type :info, :process 1, :f :txn, :value [[:append \"k\" 1] [:append :k 2]]}\n",
      "{:type :ok, :proces 1, :f :txn, :value []}\n",
      "{:type :ok, :type :ok}\n"};
  expect_same_in_pieces("edn", edn_record, layouts, oddities);
  expect_same_in_pieces("jepsen-json", jepsen_json_record,
                        std::vector<Layout>{{"[", ",", "]"}, {"", "\n", "\n"}},
                        std::vector<std::string>{
                            "", "\"", "]", R"({"type":"ok","process":1,"value":[["r",1,tru]]})"});
}

TEST(Pieces, CoverMostOfAPlainText) {
  const ThreadPool pool(2);
  struct Piece : Lookahead::Piece {
    void prepare(std::string_view own) override { text = own; }
    bool parse() override { return true; }
    std::string_view text;
  };
  std::string text;
  for (int i = 0; i < 1000; ++i) text += native_record(i) + '\n';
  Lookahead lookahead(text, 500, [] { return std::make_unique<Piece>(); });
  std::size_t covered = 0;
  for (std::size_t offset = 0; offset < text.size();) {
    const auto* piece = static_cast<Piece*>(lookahead.take(offset));
    if (piece == nullptr) {
      offset = text.find('\n', offset) + 1;
      continue;
    }
    ASSERT_EQ(piece->text.data(), &text[offset]);
    ASSERT_TRUE(piece->text.ends_with("}\n{"));
    covered += piece->text.size() - 1;
    offset += piece->text.size() - 1;
  }
  EXPECT_GT(covered, text.size() * 9 / 10);
}

TEST(Digits, AgreeWithTheStandardLibrary) {
  std::vector<std::string> numerals{"", "18446744073709551615", "18446744073709551616"};
  std::mt19937 random(2);
  for (int i = 0; i < 500; ++i) {
    std::string& numeral = numerals.emplace_back(i % 23, ' ');
    std::ranges::generate(numeral, [&] { return static_cast<char>('0' + random() % 10); });
  }
  for (const std::string& numeral : numerals) {
    std::uint64_t number = 0;
    const bool fits =
        std::from_chars(numeral.data(), numeral.data() + numeral.size(), number).ec == std::errc{};
    for (const char* rest : {"", "/1", ":1", "\xb1\xff", ", and then more than is looked at: 1"}) {
      const std::string text = numeral + rest;
      const Digits digits = digits_at(text.data(), text.data() + text.size());
      EXPECT_EQ(digits.count, fits ? numeral.size() : 0) << text;
      EXPECT_EQ(digits.number, number) << text;
    }
  }
}

// The spread decides whether the builder keeps to its lists of integers, or gives them up.
TEST(ValueIds, AreEqualJustForEqualValuesOfOneKey) {
  std::mt19937 random(3);
  for (const int spread : {1, 4, 12, 40, 1000}) {
    HistoryBuilder builder;
    builder.begin({});
    std::vector<std::pair<std::int64_t, std::int64_t>> written;
    for (int i = 0; i < 3000; ++i) {
      const int value = i / 4 - 100 - static_cast<int>(random() % (i < 1000 ? 2 : spread));
      const auto [key, number] = written.emplace_back(random() % 5, value);
      builder.write(builder.key(Datum::of(key)), Datum::of(number));
    }
    const History history = std::move(builder).finish();
    std::map<std::pair<std::int64_t, std::int64_t>, ValueId> known;
    for (const OpId o : ids<OpId>(written.size())) {
      const ValueId id = history.op(o).value();
      ASSERT_TRUE(history.datum(id) == Datum::of(written[index(o)].second));
      ASSERT_EQ(known.emplace(written[index(o)], id).first->second, id);
    }
    EXPECT_EQ(history.value_count(), known.size() + history.key_count());
  }
}

}  // namespace
}  // namespace isoproof::tests
