#include <gtest/gtest.h>

#include <array>
#include <functional>

#include "model/history_builder.h"
#include "model/sub_history.h"
#include "support/errors.h"
#include "tests/histories/cases.h"
#include "tests/histories/draft.h"

namespace isoproof::tests {
namespace {

const Datum kOne = Datum::of(1);

std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

void expect_refusal(const std::string& cause,
                    const std::function<void(HistoryBuilder&, KeyId)>& fill) {
  const std::string message = refusal([&] {
    HistoryBuilder builder;
    builder.begin({.name = "first", .line = 3});
    fill(builder, builder.key(Datum::of("x")));
    std::move(builder).finish();
  });
  EXPECT_NE(message.find(cause), std::string::npos) << message;
}

TEST(Builder, RefusesWhatNoHistoryMayHold) {
  expect_refusal("line 3 has the same id", [](auto& b, KeyId) { b.begin({.name = "first"}); });
  expect_refusal("before its start", [](auto& b, KeyId) { b.begin({.start = 2, .end = 1}); });
  expect_refusal("must be a commit test",
                 [](auto& b, KeyId) { b.begin({.level = Level::causal}); });
  expect_refusal("a second time", [](auto& b, KeyId x) {
    b.append(x, kOne);
    b.append(x, kOne);
  });
  expect_refusal("line 3: transaction first: key \"x\" is used both", [](auto& b, KeyId x) {
    b.append(x, kOne);
    b.write(x, kOne);
  });
}

TEST(Builder, InventsNamesThatClashWithNone) {
  HistoryBuilder builder;
  builder.begin({});
  builder.begin({.name = "t1", .session = "t1_"});
  const History history = std::move(builder).finish();
  EXPECT_NE(history.name(TxnId{0}), history.name(TxnId{1}));
  ASSERT_EQ(history.session_count(), 2);
  EXPECT_NE(history.name(SessionId{0}), history.name(SessionId{1}));
  EXPECT_FALSE(history.names_session(TxnId{0}));
}

TEST(Builder, SharesEqualListsAndTellsNumbersFromText) {
  HistoryBuilder builder;
  const KeyId x = builder.key(kOne);
  EXPECT_NE(x, builder.key(Datum::of("1")));
  builder.begin({.status = Status::unknown, .start = 1, .end = 2});
  builder.read(x, Datum::null());
  for (const int last : {2, 3, 2}) builder.read_list(x, std::array{kOne, Datum::of(last)});
  const History history = std::move(builder).finish();

  const std::span<const Operation> ops = history.ops(TxnId{0});
  EXPECT_EQ(ops[0].kind(), OpKind::read_list);
  EXPECT_EQ(ops[0].list(), kEmptyList);
  EXPECT_EQ(ops[1].list(), ops[3].list());
  EXPECT_NE(ops[1].list(), ops[2].list());
  EXPECT_EQ(history.node(ops[1].list()).prefix, history.node(ops[2].list()).prefix);
  EXPECT_FALSE(history.end(TxnId{0}));
}

TEST(SubHistories, DropWhatExcludedTransactionsWrote) {
  const History whole = history_of(R"({"id": "a", "ops": [["w", "x", 1], ["append", "l", 1]]}
    {"id": "b", "ops": [["append", "l", 2], ["r", "x", 1], ["r", "y", 9]]}
    {"id": "c", "ops": [["r", "l", [1, 2]], ["w", "x", 1], ["r", "x", 1]]})");
  const History expected = history_of(R"({"id": "b", "ops": [["append", "l", 2], ["r", "y", 9]]}
    {"id": "c", "ops": [["r", "l", [2]], ["w", "x", 1], ["r", "x", 1]]})");
  const SubHistory part = SubHistories(whole).of(std::array{TxnId{1}, TxnId{2}});
  EXPECT_EQ(lines_of(part.history), lines_of(expected));
  EXPECT_EQ(part.original_transaction[TxnId{1}], TxnId{2});
  EXPECT_EQ(part.original_operation[OpId{1}], OpId{4});
}

TEST(SubHistories, KeepTheWritesOfAKeyTogether) {
  const SubHistories parts(classic("intermediate-read"));
  const SubHistory part = parts.of(std::array{TxnId{0}, TxnId{1}}, std::array{OpId{0}, OpId{2}});
  EXPECT_EQ(part.history.operation_count(), 0);
}

TEST(Levels, EveryNameAndAliasFindsItsRow) {
  EXPECT_EQ(standard_levels().size(), 26);
  for (const LevelInfo& row : level_table()) {
    EXPECT_EQ(&info(row.level), &row);
    EXPECT_EQ(parse_guarantee(row.name).parts, std::vector{row.level});
    for (const std::string_view alias : row.aliases) {
      EXPECT_EQ(parse_guarantee(alias).parts, std::vector{row.level}) << alias;
    }
  }
}

TEST(Levels, CombinationsKeepTheirOrder) {
  EXPECT_EQ(parse_guarantee("SI+Read_Your_Writes").name(), "snapshot-isolation+read-my-writes");
  EXPECT_EQ(parse_guarantee("PL-2++mr").name(), "parallel-snapshot-isolation+monotonic-reads");
  EXPECT_EQ(parse_guarantee("PL-2+mr").name(), "read-committed+monotonic-reads");
  EXPECT_TRUE(parse_guarantee("ser+causal").per_session());
  EXPECT_FALSE(parse_guarantee("ser+prefix").per_session());
  EXPECT_FALSE((Guarantee{{Level::causal}, true}).per_session());
}

TEST(Levels, BadNamesAreRefused) {
  EXPECT_NE(refusal([] { parse_guarantee("serializble"); }).find("Did you mean serializable?"),
            std::string::npos);
  for (const char* text : {"", "+", "si+", "adya:PL-3+si"}) {
    EXPECT_THROW(parse_guarantee(text), InputError) << text;
  }
}

}  // namespace
}  // namespace isoproof::tests
