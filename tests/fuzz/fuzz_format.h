// What must hold for any bytes at all. The fuzzers and the mutation tests share it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include "frontend/formats/formats.h"
#include "support/errors.h"
#include "support/text.h"
#include "support/thread_pool.h"

namespace isoproof {

inline std::string written(const History& history, std::string_view format) {
  std::ostringstream out;
  write_history(history, format, out);
  return out.str();
}

// The transactions, and the initial value of each key that they touch.
inline std::string comparable_form(const History& history) {
  std::string text = written(history, "jsonl");
  if (text.starts_with("{\"initial\"")) text.erase(0, text.find('\n'));
  for (const OpId o : ids<OpId>(history.operation_count())) {
    if (history.op(o).is_absent()) continue;
    text += to_json(history.datum(history.initial(history.op(o).key()))) + ' ';
  }
  return text.substr(text.find('{'));
}

// Nothing for bad input, whose message must be safe to print.
inline std::optional<History> read_or_refuse(std::string_view bytes, const ReadOptions& options) {
  try {
    return parse_history(bytes, options).history;
  } catch (const InputError& error) {
    if (printable(error.what()) != error.what()) throw std::logic_error("unprintable message");
    return std::nullopt;
  }
}

// The history and its lines and warnings, or the refusal.
inline std::string all_that_is_told(const std::function<LoadedHistory()>& read) try {
  const LoadedHistory loaded = read();
  std::string text = written(loaded.history, "jsonl") + joined(loaded.warnings, "\n");
  for (const TxnId t : loaded.history.transactions())
    text += ' ' + std::to_string(loaded.history.line(t));
  return text;
} catch (const InputError& error) {
  return error.what();
}

inline void require_same_in_pieces(std::string_view bytes, ReadOptions options,
                                   std::size_t piece_bytes) {
  const ThreadPool pool(2);
  const auto read = [&] { return parse_history(bytes, options); };
  options.piece_bytes = bytes.size() + options.max_bytes;
  const std::string whole = all_that_is_told(read);
  options.piece_bytes = piece_bytes;
  const std::string in_pieces = all_that_is_told(read);
  if (in_pieces != whole) throw std::logic_error("whole:\n" + whole + "\nin pieces:\n" + in_pieces);
}

// Throws unless the bytes are refused, or give a history that survives being written again. Their
// length picks the settings, so that every input is also a plain file of its format.
inline void exercise_format(const std::string& format, std::string_view bytes,
                            ReadOptions options = {}) {
  options.format = format;
  options.allow_truncated = bytes.size() % 2 == 0;
  options.max_bytes = 1 << 20;
  options.excerpt = bytes.size() % 7 == 0;
  options.loose_values = bytes.size() % 11 == 0;
  options.timeouts_unknown = bytes.size() % 5 == 0;
  if (bytes.size() % 17 == 0) options.initial.emplace(bytes.size() % 3 == 0 ? "[1]" : "0");
  if ((format == "jsonl" || format == "edn" || format == "jepsen-json") && bytes.size() % 3 == 1)
    require_same_in_pieces(bytes, options, bytes.size() / 40 + 1);
  const std::optional<History> history = read_or_refuse(bytes, options);
  if (!history) return;

  const std::string_view target = format_table()[bytes.size() % format_table().size()].name;
  const bool lossless = target == "jsonl" || target == "json-rows" || target == "csv" ||
                        target == "tsv" || target == "notation";
  std::string text;
  try {
    text = written(*history, target);
  } catch (const InputError&) {
    if (lossless) throw;
    return;
  }
  const History again = parse_history(text).history;
  const bool is_annotated = history->has_servers() || !history->faults().empty();
  if (lossless && (target == "jsonl" || !is_annotated) &&
      comparable_form(again) != comparable_form(*history)) {
    throw std::logic_error("changed by a round trip:\n" + comparable_form(*history) + "\n" + text +
                           comparable_form(again));
  }
}

inline int fuzz_format(const std::string& format, const std::uint8_t* data, std::size_t size) {
  exercise_format(format, {reinterpret_cast<const char*>(data), size});
  return 0;
}

}  // namespace isoproof
