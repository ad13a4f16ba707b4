#include <fmt/core.h>
#include <gtest/gtest.h>

#include <map>

#include "evidence/check.h"
#include "evidence/words/wording.h"
#include "frontend/formats/formats.h"
#include "model/history_builder.h"
#include "support/text.h"
#include "tests/explain/audit.h"
#include "tests/histories/cases.h"

namespace isoproof::tests {
namespace {

std::string told(const History& history, std::string_view guarantee) {
  return text_of(explanation_of(history, parse_guarantee(guarantee)));
}

std::string told(const std::string& lines, std::string_view guarantee) {
  return told(parse_history(lines).history, guarantee);
}

void expect_in(const std::string& text, std::initializer_list<std::string_view> phrases) {
  for (const std::string_view phrase : phrases) {
    EXPECT_NE(text.find(phrase), std::string::npos) << phrase << "\nis not in\n" << text;
  }
}

// Each transaction reads one key and writes the other.
History write_skew_on(const Datum& x, const Datum& y, const Datum& value, std::string_view name) {
  HistoryBuilder builder;
  builder.begin({.name = name, .session = name});
  builder.read(builder.key(x), Datum::null());
  builder.write(builder.key(y), value);
  builder.begin({.name = "other"});
  builder.read(builder.key(y), Datum::null());
  builder.write(builder.key(x), value);
  return std::move(builder).finish();
}

TEST(Telling, HighlightsWhatEachSentenceQuotes) {
  const History& history = classic("bank-write-skew");
  const Explanation explanation = explanation_of(history, {{Level::serializable}});
  ASSERT_EQ(explanation.sentences.size(), 4U);
  const Sentence& first = explanation.sentences[1];
  expect_in(first.text, {"t1 read savings = 30", "savings = -10", "t1 comes before t2"});
  EXPECT_EQ(first.operations, (std::vector{OpId{1}, OpId{5}}));
  ASSERT_EQ(first.dependencies.size(), 1U);
  const Dependency& arrow = explanation.dependencies[first.dependencies[0]];
  EXPECT_EQ(arrow.kind, Dependency::Kind::read_write);
  EXPECT_EQ(show(history, arrow.key), "savings");
  EXPECT_FALSE(arrow.conditional);
  EXPECT_EQ(explanation.sentences.back().dependencies.size(), 2U);
}

TEST(Telling, GoesByCasesOnlyWhereNothingIsForced) {
  expect_in(told(classic("no-forced-cycle"), "serializable"),
            {"Suppose t1 comes before t2.", "Suppose instead that t2 comes before t1."});
  EXPECT_EQ(told(classic("long-fork"), "si").find("Suppose"), std::string::npos);
}

TEST(Telling, MarksOnlyTheArrowsThatRestOnASupposition) {
  const Explanation explanation =
      explanation_of(classic("no-forced-cycle"), {{Level::serializable}});
  ASSERT_FALSE(explanation.dependencies.empty());
  for (const Dependency& arrow : explanation.dependencies) {
    EXPECT_EQ(arrow.conditional, arrow.kind != Dependency::Kind::write_read);
  }
}

TEST(Telling, NamesTheSessionThatHasNoExecution) {
  expect_in(told(classic("reply-before-post"), "causal"), {"session c has none"});
}

TEST(Telling, SaysWhyAnUnknownOutcomeIsACommit) {
  expect_in(told(classic("unknown-outcome-torn"), "serializable"),
            {"t1 is unknown, but it must have committed: t2 read x = 1"});
}

TEST(Telling, FoldsTheWritesOfARepeatedValue) {
  std::string lines;
  for (int i = 0; i < 300; ++i) {
    const int start = i < 200 ? 2 * i : 2000 + 2 * i;
    lines += fmt::format("w(x,3) start={} end={}\n", start, start + 1);
  }
  lines += "T900: w(x,4) start=900 end=901\nT901: r(x,3) start=902 end=903\n";
  const Explanation explanation =
      explanation_of(parse_history(lines).history, {{Level::strict_serializable}});
  EXPECT_EQ(explanation.anomaly, "stale-read");
  EXPECT_LE(explanation.sentences.size(), 7U);
  expect_in(text_of(explanation), {"overwritten the 200 writes", "100 started after T901 ended"});
  EXPECT_EQ(explanation.culprits, (std::vector{TxnId{300}, TxnId{301}}));
  EXPECT_EQ(explanation.failing_read, OpId{301});
  std::map<RivalGroup::Reason, std::size_t> rivals;
  for (const RivalGroup& group : explanation.rivals) rivals[group.reason] += group.members.size();
  EXPECT_EQ(rivals, (decltype(rivals){{RivalGroup::Reason::overwritten, 200},
                                      {RivalGroup::Reason::too_late, 100}}));
}

TEST(Telling, CountsHowOftenAValueComesBack) {
  std::string lines;
  for (int i = 0; i < 12; ++i) lines += "w(x,1) unknown start=0\n";
  for (int i = 0; i < 13; ++i) {
    lines += fmt::format("a: w(x,2) start={} end={}\n", 4 * i + 1, 4 * i + 2);
    lines += fmt::format("a: r(x,1) start={} end={}\n", 4 * i + 3, 4 * i + 4);
  }
  const Explanation explanation =
      explanation_of(parse_history(lines).history, {{Level::strict_serializable}});
  EXPECT_EQ(explanation.anomaly, "value-comes-back");
  expect_in(text_of(explanation), {"13 times", "only t1, t2, t3 and 9 others"});
}

TEST(Telling, SaysWhyTheInitialValueIsNoSource) {
  expect_in(
      told("initial x=1\np: w(x,2) start=0 end=1\nw(x,1) unknown start=0\nr(x,1) start=5 end=6\n"
           "w(x,3) start=8 end=9\nr(x,1) start=15 end=16\n",
           "strict-serializable"),
      {"at least 2 times", "the initial value does not count"});
}

TEST(Telling, DoesNotBlameTheFutureForAValueThatWasWrittenInVain) {
  const std::string text = told(
      "w(x,1) abort start=0 end=1\nw(x,1) w(x,2) start=0 end=1\n"
      "r(x,1) start=5 end=6\nw(x,1) start=8 end=9\n",
      "strict-serializable");
  expect_in(text, {"impossible-read", "1 aborted", "none of them"});
}

TEST(Telling, QuotesLongListsAsTheFileHasThem) {
  std::string lines;
  std::string list;
  for (int i = 1; i <= 3000; ++i) {
    lines += fmt::format("append(x,{}){}\n", i, i == 1500 ? " w(y,1)" : "");
    list += fmt::format("{}{}", i == 1 ? "" : ",", i);
  }
  expect_in(told(lines + "r(x,[" + list + "]) r(y,null)\n", "serializable"),
            {"x = [1, …1498 more…, 1500, …1497 more…, 2998, 2999, 3000]"});
}

TEST(Telling, GivesLongKeysShortNames) {
  const History history = write_skew_on(Datum::of_unsigned(18446744073709551615U),
                                        Datum::of(-8574923847293847123), Datum::of(1), "t");
  expect_in(told(history, "serializable"),
            {"key 18446744073709551615", "key -8574923847293847123", "read K1 = null"});
}

TEST(Telling, KeepsHostileTextPrintableAndShort) {
  const std::string long_text = "é\xff" + std::string(5000, '\x80');
  for (const std::string& text :
       {std::string("a\nb\x1b[31m"), std::string("{0} {} %s"), std::string("\u202e\u202c<script>"),
        std::string("\0\xc3", 2), std::string(), long_text}) {
    const std::string other = text + text + "x";
    const History history = write_skew_on(Datum::of(text), Datum::of(other), Datum::of(text), text);
    const Explanation explanation = explanation_of(history, {{Level::serializable}});
    EXPECT_EQ(explanation.anomaly, "write-skew");
    for (const Sentence& sentence : explanation.sentences) {
      EXPECT_EQ(sentence.text, printable(sentence.text));
      EXPECT_LT(sentence.text.size(), 2000U);
    }
  }
}

TEST(Wording, TellsApartWhatDiffers) {
  const std::string pad(100, 'k');
  const std::string a = pad + "a" + pad;
  const std::string b = pad + "b" + pad;
  for (const auto& [x, y] :
       {std::pair{Datum::of(1), Datum::of("1")}, {Datum::of(a), Datum::of(b)}}) {
    const History history = write_skew_on(x, y, Datum::of("null"), "t");
    EXPECT_NE(show(history, KeyId{0}), show(history, KeyId{1}));
    EXPECT_NE(show(history, history.op(OpId{0}).value()),
              show(history, history.op(OpId{1}).value()));
  }
}

TEST(Telling, FallsBackWhenTimeHasRunOut) {
  const History& history = classic("no-forced-cycle");
  const Guarantee guarantee{{Level::serializable}};
  const Counterexample counterexample{history.transactions().to_vector()};
  const Explanation explanation = explain(history, guarantee, counterexample, {Deadline::after(0)});
  EXPECT_EQ(explanation.anomaly, "no-valid-order");
  EXPECT_LE(explanation.sentences.size(), 4U);
  EXPECT_EQ(audit_explanation(history, counterexample, explanation), "");
}

TEST(Telling, AbridgesALongCycleButKeepsItsArrows) {
  std::string lines;
  for (int i = 0; i < 200; ++i) lines += fmt::format("r(k{},null) w(k{},1)\n", i, (i + 1) % 200);
  const Explanation explanation =
      explanation_of(parse_history(lines).history, {{Level::serializable}});
  EXPECT_EQ(explanation.adya_code, "G2-item");
  EXPECT_EQ(explanation.dependencies.size(), 200U);
  EXPECT_LE(explanation.sentences.size(), 15U);
  expect_in(text_of(explanation), {"188 more steps", "would have to come before itself"});

  const History history = parse_history(lines).history;
  const Guarantee guarantee{{Level::serializable}};
  const Explanation whole =
      explain(history, guarantee, check(history, guarantee).counterexamples.at(0),
              {.length = Length::whole});
  EXPECT_EQ(whole.sentences.size(), 202U);
  EXPECT_EQ(text_of(whole).find("more"), std::string::npos);
}

TEST(Telling, IsBriefAboutAHugeCounterexample) {
  std::string lines = "w(x,1) abort\n";
  for (int i = 0; i < 2500; ++i) lines += "r(x,1)\n";
  const History history = parse_history(lines).history;
  Counterexample all{.minimal = false};
  for (const TxnId t : history.transactions()) all.transactions.push_back(t);
  expect_in(text_of(explain(history, {{Level::serializable}}, all)),
            {"t2 read x = 1", "these 2,501 transactions"});
}

// Ten transactions each consume one of nine writes. Every proof of that is long.
TEST(Telling, FallsBackWhenTheProofIsTooLong) {
  std::string lines;
  for (int i = 0; i < 9; ++i) lines += fmt::format("w(x,0)\nr(x,0) w(x,{})\n", i + 1);
  const History history = parse_history("initial x=99\n" + lines + "r(x,0) w(x,10)\n").history;
  Counterexample all;
  for (const TxnId t : history.transactions()) all.transactions.push_back(t);
  const Explanation explanation = explain(history, {{Level::serializable}}, all);
  EXPECT_LE(explanation.sentences.size(), 4U);
  EXPECT_EQ(audit_explanation(history, all, explanation), "");
}

}  // namespace
}  // namespace isoproof::tests
