// Seeded round trips, and mutations of what was written.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>
#include <sstream>

#include "model/history_builder.h"
#include "tests/jepsen/support.h"

namespace isoproof::testing {
namespace {

constexpr std::array<const char*, 2> kFormats{"edn", "jepsen-json"};

struct Written {
  std::string text;
  std::string notes;
};

Written written(const History& history, std::string_view format) {
  std::ostringstream out;
  Written result;
  for (const std::string& note : write_history(history, format, out)) result.notes += note;
  result.text = out.str();
  return result;
}

// Jepsen can carry all of it: only committed transactions read, and an unknown one ends a session.
History random_history(std::mt19937& random) {
  const std::array<Datum, 6> data{Datum::of(0),
                                  Datum::of(-7),
                                  Datum::of("a \"}\\\n\xc3\xa9"),
                                  Datum::of(":nemesis"),
                                  Datum::of_unsigned(~0ULL),
                                  Datum::null()};
  const auto any_datum = [&] { return data[random() % data.size()]; };
  const auto any_key = [&] { return data[random() % (data.size() - 1)]; };
  HistoryBuilder builder;
  std::array<Time, 3> clocks{};
  std::array<std::size_t, 3> sessions{0, 1, 2};
  std::int64_t element = 0;
  for (std::size_t count = 1 + random() % 12; count > 0; --count) {
    const std::size_t client = random() % 3;
    const auto status = static_cast<Status>(random() % 2 == 0 ? 0 : random() % 3);
    const Time start = clocks[client] + 1 + static_cast<Time>(random() % 3);
    clocks[client] = start + static_cast<Time>(random() % 4);
    builder.begin({.session = std::to_string(sessions[client]),
                   .status = status,
                   .start = start,
                   .end = clocks[client]});
    if (status == Status::unknown) sessions[client] += 3;
    for (std::size_t ops = random() % 4; ops > 0; --ops) {
      const std::size_t kind = random() % (status == Status::committed ? 4 : 2);
      const KeyId key = builder.key(kind % 2 == 0 ? any_key() : Datum::of("list"));
      if (kind == 0) builder.write(key, any_datum());
      if (kind == 1) builder.append(key, Datum::of(++element));
      if (kind == 2) builder.read(key, any_datum());
      if (kind == 3) builder.read_list(key, std::span(data).first(random() % 4));
    }
  }
  return std::move(builder).finish();
}

// All that bears on a verdict, whatever the names, the clock and the order of the file.
std::vector<std::string> essence(const History& history) {
  const auto label = [&](TxnId t) {
    const std::span<const TxnId> members = history.members(history.session(t));
    return std::string(history.name(history.session(t))) + '/' +
           std::to_string(std::ranges::find(members, t) - members.begin());
  };
  std::vector<std::string> facts;
  for (const TxnId t : history.transactions()) {
    facts.push_back(label(t) + ' ' + std::to_string(static_cast<int>(history.status(t))));
    for (const Operation& op : history.ops(t)) facts.back() += operation_text(history, op);
    for (const TxnId u : history.transactions()) {
      if (history.end(u) && history.end(u) < history.start(t)) {
        facts.push_back(label(u) + " precedes " + label(t));
      }
    }
  }
  std::ranges::sort(facts);
  return facts;
}

TEST(JepsenWriting, RoundTripsKeepOperationsSessionsAndRealTime) {
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    const History history = random_history(random);
    for (const char* format : kFormats) {
      const auto [text, notes] = written(history, format);
      const LoadedHistory loaded = parse_history(text);
      ASSERT_EQ(essence(loaded.history), essence(history)) << text;
      ASSERT_EQ(loaded.format, format);
      ASSERT_EQ(notes, "") << text;
      ASSERT_TRUE(loaded.warnings.empty()) << text;
    }
  }
}

TEST(JepsenWriting, RegisterOperationsStayRegisterOperations) {
  for (const std::string text :
       {"{:type :invoke :process 0 :f :cas :value [nil 2]} {:type :info :process 0}"
        "{:type :invoke :process 1 :f :read} {:type :fail :process 1}"
        "{:type :invoke :process 1 :f :read} {:type :ok :process 1 :f :read :value 2}",
        "{:type :invoke :process 0 :f :cas :value [:k [1 2]]} {:type :info :process 0}"
        "{:type :invoke :process 1 :f :write :value [:j 1]} {:type :ok :process 1 :f :write}"}) {
    for (const char* format : kFormats) {
      EXPECT_EQ(outcome(written(parse_history(text).history, format).text), outcome(text));
    }
  }
}

TEST(JepsenWriting, InitialValuesBecomeNil) {
  const auto [text, notes] = written(parse_history(R"({"initial": {"x": 30}}
{"start": 0, "end": 1, "ops": [["r", "x", 30], ["w", "x", 1], ["w", "x", null]]})")
                                         .history,
                                     "edn");
  EXPECT_EQ(outcome(text), "1 p0 ok 0-1 r(x,null) w(x,1) w(x,30)");
  EXPECT_TRUE(contains(notes, "initial value"));
}

TEST(JepsenWriting, NotesSayWhatIsLost) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"({"ops": [["w", "x", 1]]})", "no times"},
      {R"({"session": "alice", "ops": [["w", "x", 1]]})", "lose their names"},
      {R"({"status": "unknown", "ops": [["r", "x", 1]]})", "reads of transactions"},
      {R"({"level": "serializable", "ops": []})", "own levels"},
      {R"({"session": 1, "status": "unknown", "ops": [["w", "x", 1]]}
          {"session": 1, "ops": []})",
       "loses its place"},
      {R"({"session": 1, "start": 0, "end": 5, "ops": []}
          {"session": 1, "start": 5, "end": 9, "ops": []})",
       "real-time order has changed"},
  };
  for (const auto& [native, expected] : cases) {
    EXPECT_TRUE(contains(written(parse_history(native).history, "edn").notes, expected)) << native;
  }
}

TEST(JepsenMutations, GiveAHistoryOrAnErrorWithItsLine) {
  constexpr std::string_view kBytes = "[]{}()\"\\#_;:, \n0-.^<n";
  std::mt19937 random(2);
  int refused = 0;
  constexpr int kRounds = 3000;
  for (int round = 0; round < kRounds; ++round) {
    const char* format = kFormats[round % 2];
    std::string text = written(random_history(random), format).text;
    const std::size_t place = random() % text.size();
    const std::size_t removed = random() % 3;
    text.replace(place, removed, random() % 2, kBytes[random() % kBytes.size()]);
    const std::string found = outcome(text, {.format = format});
    if (!found.starts_with("error: ")) continue;
    ++refused;
    ASSERT_TRUE(found.starts_with("error: line ") || contains(found, "no transactions")) << found;
  }
  EXPECT_GT(refused, kRounds / 4);
  EXPECT_LT(refused, kRounds);
}

}  // namespace
}  // namespace isoproof::testing
