// Seeded round trips and mutations.
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "model/history_builder.h"
#include "research/brute_force/brute_force.h"
#include "tests/formats/samples.h"
#include "tests/histories/random_history.h"

namespace isoproof::tests {
namespace {

// Text that one format or another could take for something else.
const std::vector<std::string> kAwkward{"x",    "7",     "7.0",  "007",     "-1",
                                        "",     " a ",   "null", "NULL",    "\\N",
                                        "[1]",  "{}",    "\"",   "\"q\"",   "a,b",
                                        "a\tb", "a\nb",  "#",    "# a",     "=1+1",
                                        "é😀",   "1e+10", "T1",   "initial", "session",
                                        "op",   "a@b:c", "---",  "//",      std::string(1, '\0')};

Datum awkward_datum(Dice& dice) {
  if (dice.one_in(4)) return Datum::of(static_cast<std::int64_t>(dice.below(10)) - 2);
  if (dice.one_in(20)) return Datum::of_unsigned(~std::uint64_t{0} - dice.below(2));
  return Datum::of(dice.pick(kAwkward));
}

History awkward_history(Dice& dice) {
  HistoryBuilder builder;
  const std::size_t first_name = dice.below(kAwkward.size() - 3);
  for (std::size_t i = 0; i < 3; ++i) {
    TransactionHeader header{kAwkward[first_name + i], dice.pick(kAwkward),
                             static_cast<Status>(dice.below(3))};
    if (dice.one_in(3)) header.session.reset();
    if (dice.one_in(2)) header.start = -static_cast<Time>(dice.below(99999));
    if (dice.one_in(2)) header.end = dice.below(std::size_t{1} << 63);
    builder.begin(header);
    for (std::size_t ops = dice.below(4); ops > 0; --ops) {
      const KeyId key = builder.key(awkward_datum(dice));
      const Datum value = dice.one_in(5) ? Datum::null() : awkward_datum(dice);
      dice.one_in(2) ? builder.read(key, value) : builder.write(key, value);
      if (dice.one_in(3)) builder.set_initial(key, awkward_datum(dice));
    }
    const Datum elements[] = {awkward_datum(dice), awkward_datum(dice)};
    builder.read_list(builder.key(Datum::of("list")), std::span(elements).first(dice.below(3)));
  }
  return std::move(builder).finish();
}

TEST(RoundTrip, OurOwnFormatsLoseNothing) {
  for_rounds(1000, 1, [](Dice& dice) {
    const History history = dice.one_in(2) ? any_small_history(dice) : awkward_history(dice);
    for (const char* format : {"jsonl", "json-rows", "csv", "tsv", "notation"}) {
      const std::string text = written(history, format);
      const LoadedHistory again = parse_history(text);
      EXPECT_EQ(again.format, format) << text;
      EXPECT_EQ(comparable_form(again.history), comparable_form(history)) << text;
    }
    return !HasFailure();
  });
}

struct Converted {
  History history;
  std::vector<std::string> notes;
};

// Nothing if the format refuses the history.
std::optional<Converted> convert(const History& history, const std::string& format) {
  const std::string folder = testing::TempDir() + "cobra-" + std::to_string(getpid());
  const bool is_folder = format_info(format).is_folder;
  std::ostringstream out;
  Converted result;
  try {
    result.notes = is_folder ? write_history_folder(history, format, folder)
                             : write_history(history, format, out);
  } catch (const InputError&) {
    EXPECT_EQ(out.str(), "");
    return std::nullopt;
  }
  LoadedHistory loaded = is_folder ? read_history(folder) : parse_history(out.str());
  std::filesystem::remove_all(folder);
  EXPECT_EQ(loaded.format, format);
  result.history = std::move(loaded.history);
  return result;
}

void expect_same_verdicts(const History& before, const Converted& after) {
  const bool warned = std::ranges::any_of(
      after.notes, [](const std::string& note) { return contains(note, "may now be violated"); });
  for (const Level level : standard_levels()) {
    if (needs_real_time(level)) continue;
    const bool held = search_by_brute_force(before, {{level}}).has_value();
    if (held && warned) continue;
    EXPECT_EQ(search_by_brute_force(after.history, {{level}}).has_value(), held)
        << info(level).name << "\n"
        << written(before, "notation") << written(after.history, "notation");
  }
}

TEST(RoundTrip, NoConversionChangesAVerdictWithoutSayingSo) {
  for (const std::string format : {"cobra", "dbcop", "dbcop-json", "dbcop-hist", "plume"}) {
    SCOPED_TRACE(format);
    int converted = 0;
    for_rounds(300, 2, [&](Dice& dice) {
      const History history = small_history(dice, 4);
      if (const std::optional<Converted> after = convert(history, format)) {
        expect_same_verdicts(history, *after);
        ++converted;
      }
      return !HasFailure();
    });
    EXPECT_GT(converted, 100);
  }
}

TEST(RoundTrip, AFirstTransactionThatWritesZerosSurvivesPlume) {
  const History history = parse_history("initial: 1=0\nT1: w(1,0)").history;
  EXPECT_EQ(written(history, "plume"), "w(1,0,0,0)\nw(1,0,1,1)\n");
}

TEST(RoundTrip, ReadsWithAChoiceOfWritersAreRefusedWhereTheyMustNameOne) {
  EXPECT_FALSE(convert(parse_history("w1(x,1) w2(x,1) r3(x,1)").history, "cobra"));
  EXPECT_FALSE(convert(parse_history("w1(x,0) r2(x,0)").history, "dbcop-json"));
}

TEST(RoundTrip, ARegisterNeverComesBackAsAList) {
  for (const char* read : {"null", "`[1]`"}) {
    const std::string text = fmt::format("initial: x=`[7]`\nw1(x,1) r2(x,{})", read);
    EXPECT_FALSE(convert(parse_history(text).history, "edn")) << text;
  }
  EXPECT_TRUE(convert(parse_history("initial: x=`[7]`\nr1(x,`[7]`)").history, "edn"));
}

TEST(RoundTrip, TextThatNamesColumnsDoesNotMakeATableOfJepsensLines) {
  EXPECT_TRUE(convert(parse_history(R"(w1("a,txn,op,key,value,b",1))").history, "jepsen-text"));
}

void damage(std::string& bytes, Dice& dice) {
  const std::size_t at = dice.below(bytes.size() + 1);
  const std::size_t choice = dice.below(4);
  if (choice == 0) bytes.erase(at, dice.one_in(8) ? bytes.size() : dice.below(9));
  if (choice == 1) bytes.insert(at, dice.pick(kAwkward));
  if (choice == 2) bytes.insert(at, bytes.substr(dice.below(bytes.size() + 1), dice.below(40)));
  if (choice == 3) bytes.replace(at, 1, 1, static_cast<char>(dice.below(256)));
}

TEST(Mutation, DamagedFilesAreReadOrRefused) {
  std::vector<std::string> seeds{written(parse_history(sample("schedule.txn")).history, "dbcop")};
  for (const std::string& path : find_histories(kSamples)) seeds.push_back(contents_of(path));
  ASSERT_GT(seeds.size(), 10U);
  for_rounds(10000, 3, [&](Dice& dice) {
    std::string bytes = dice.pick(seeds);
    for (std::size_t times = dice.between(1, 3); times > 0; --times) damage(bytes, dice);
    EXPECT_NO_THROW(exercise_format("", bytes)) << printable(bytes);
    return !HasFailure();
  });
}

}  // namespace
}  // namespace isoproof::tests
