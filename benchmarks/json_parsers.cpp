// Times the native format's parser beside simdjson's two, on one core, each making the same drafts.
// Usage: json_parsers HISTORY.jsonl, where every operation is a read or a write of an integer or
// null, under an integer key.
#include <benchmark/benchmark.h>
#include <simdjson.h>

#include "frontend/formats/native/native_parser.h"

namespace isoproof {
namespace {

// Stands in for the builder, and shows that the parsers have found the same.
struct Tally {
  Drafts drafts;
  std::uint64_t sum = 0;

  void take_drafts() {
    for (const DraftOp& op : drafts.ops)
      sum += op.key.bits() + op.value.bits() + static_cast<std::uint64_t>(op.kind);
    for (const auto& [header, ops_end] : drafts.transactions)
      sum += header.start.value_or(0) + header.end.value_or(0) + (header.session ? 1 : 0);
    drafts.clear();
  }
};

void parse_ours(const simdjson::padded_string& text, Tally& tally) {
  const ReadOptions options;
  Source source(text, options);
  Clocks clocks;
  TableNames tables(source);
  for (NativeParser parser(source, clocks, tables); parser.find_record();) {
    parser.parse_record(tally.drafts);
    if (tally.drafts.is_full()) tally.take_drafts();
  }
}

// To simdjson's advantage, a name that is a number is not turned into text.
template <typename Value>
std::string_view name_in(Value& value) {
  std::string_view text;
  return value.get(text) == simdjson::SUCCESS ? text : "";
}

template <typename Value>
void take_field(std::string_view name, Value& value, TransactionHeader& header, Drafts& drafts) {
  if (name == "id") {
    header.name = name_in(value);
  } else if (name == "session") {
    header.session = name_in(value);
  } else if (name == "start" || name == "end") {
    (name == "start" ? header.start : header.end) = value.get_int64().value();
  } else if (name == "ops") {
    for (auto parts : value.get_array()) {
      DraftOp& op = drafts.ops.emplace_back();
      int place = 0;
      for (auto part : parts.get_array()) {
        if (place == 0) {
          op.kind = part.get_string().value()[0] == 'w' ? OpKind::write : OpKind::read;
        } else if (std::uint64_t number = 0; part.get(number) == simdjson::SUCCESS) {
          (place == 1 ? op.key : op.value) = Datum::of_unsigned(number);
        }
        ++place;
      }
    }
  }
}

void parse_on_demand(const simdjson::padded_string& text, Tally& tally) {
  simdjson::ondemand::parser parser;
  parser.threaded = false;
  simdjson::ondemand::document_stream records = parser.iterate_many(text);
  for (auto record : records) {
    TransactionHeader& header = tally.drafts.open();
    for (simdjson::ondemand::field field : record.get_object()) {
      const std::string_view name = field.unescaped_key();
      take_field(name, field.value(), header, tally.drafts);
    }
    tally.drafts.close();
    if (tally.drafts.is_full()) tally.take_drafts();
  }
}

void parse_tree(const simdjson::padded_string& text, Tally& tally) {
  simdjson::dom::parser parser;
  parser.threaded = false;
  simdjson::dom::document_stream records = parser.parse_many(text);
  for (auto record : records) {
    TransactionHeader& header = tally.drafts.open();
    for (auto [name, value] : record.get_object()) take_field(name, value, header, tally.drafts);
    tally.drafts.close();
    if (tally.drafts.is_full()) tally.take_drafts();
  }
}

using Parse = void(const simdjson::padded_string&, Tally&);

std::uint64_t sum_of(Parse* parse, const simdjson::padded_string& text) {
  Tally tally;
  parse(text, tally);
  tally.take_drafts();
  return tally.sum;
}

void time_parser(benchmark::State& state, Parse* parse, const simdjson::padded_string* text) {
  const std::uint64_t expected = sum_of(parse_ours, *text);
  while (state.KeepRunning()) {
    if (sum_of(parse, *text) != expected) state.SkipWithError("it found something else");
  }
  state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(text->size()));
}

}  // namespace
}  // namespace isoproof

int main(int count, char** words) try {
  benchmark::Initialize(&count, words);
  if (count != 2) throw std::invalid_argument("give one history");
  const simdjson::padded_string text = simdjson::padded_string::load(words[1]);
  for (const auto& [name, parse] : {std::pair{"isoproof", &isoproof::parse_ours},
                                    {"simdjson-on-demand", isoproof::parse_on_demand},
                                    {"simdjson-dom", isoproof::parse_tree}}) {
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library owns what it registers.
    benchmark::RegisterBenchmark(name, isoproof::time_parser, parse, &text)
        ->Unit(benchmark::kMillisecond);
  }
  benchmark::RunSpecifiedBenchmarks();
} catch (const std::exception& error) {
  std::fprintf(stderr, "json_parsers: %s\n", error.what());
  return 2;
}
