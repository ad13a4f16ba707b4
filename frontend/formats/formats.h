// Histories in and out, in every format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "frontend/formats/text/duration.h"
#include "frontend/formats/text/json_value.h"
#include "model/history.h"
#include "support/deadline.h"

namespace isoproof {

enum class JepsenWorkload : std::uint8_t {
  // Transactions of micro-operations, or registers.
  reads_and_writes,
  set,
  mutex,
  increments,
};

struct ReadOptions {
  // A name from format_table(). Empty means: recognise it from the content.
  std::string format;
  // Accepts a log whose last record was cut by a crash, with a warning (--allow-truncated).
  bool allow_truncated = false;
  // The most bytes to take in, after decompression (--max-input-size).
  std::size_t max_bytes = std::size_t{8} << 30;
  Deadline deadline;
  // A warning becomes an InputError.
  bool strict = false;
  // What one core parses at a time. Tests lower it to reach several cores with short texts.
  std::size_t piece_bytes = std::size_t{1} << 16;

  // How the file is laid out.
  bool skip_foreign_lines = false;
  // Pairs of one of our columns and the file's name for it, which is empty if it has none.
  std::vector<std::pair<std::string, std::string>> columns;
  // What a Jepsen write has for its :value, as in "[key value]".
  std::string value_shape;
  // Unset means: infer it from the first operations.
  std::optional<JepsenWorkload> workload;
  // A set's read of nil is no answer, where it would else be the empty set. It gets the limit 0.
  bool nil_is_no_set = false;

  // What the file leaves unsaid. See assumptions.h.
  std::optional<JsonValue> initial;
  bool excerpt = false;
  bool loose_values = false;
  bool timeouts_unknown = false;
  bool failed_cas_reads = false;
  std::optional<Duration> clock_skew;
};

// An abort whose error leaves open whether the transaction took effect.
struct DoubtfulAbort {
  TxnId transaction;
  // Raw text.
  std::string error;
};

// What a file shows beyond its history, and may put a violation in another light.
struct Circumstances {
  std::vector<DoubtfulAbort> doubtful_aborts;
  // Unset if the order of the lines is the only clock.
  std::optional<TimeUnit> time_unit;
  // The file is by its nature part of a history, so it needs no --excerpt.
  bool is_excerpt = false;
};

struct LoadedHistory {
  History history;
  std::string format;
  // Printable, and each with its place.
  std::vector<std::string> warnings;
  Circumstances circumstances;
};

// Throws the InputError of --strict.
[[noreturn]] void refuse_warning(std::string_view warning);

// `path` is a file, a Cobra folder, a Jepsen run's folder, or "-". Throws Stopped, or an InputError
// that names the place within the path and the cause. The caller adds the path itself.
LoadedHistory read_history(const std::string& path, const ReadOptions& options = {});
LoadedHistory parse_history(std::string_view bytes, const ReadOptions& options = {});

// The histories that a path stands for: itself if it is one, else those below it, sorted.
std::vector<std::string> find_histories(const std::string& path, const ReadOptions& options = {});

struct FormatInfo {
  std::string_view name;
  std::string_view extension;
  std::string_view summary;
  // Written by write_history_folder() instead of write_history().
  bool is_folder = false;
  // Jepsen calls a session a process, and names a transaction by its index.
  bool is_jepsen = false;
};
std::span<const FormatInfo> format_table();
// By name or alias. Throws InputError, listing the formats, for any other.
const FormatInfo& format_info(std::string_view name);

// Both return a note for each thing that the format cannot carry, and throw InputError where it
// cannot express the history at all.
std::vector<std::string> write_history(const History& history, std::string_view format,
                                       std::ostream& out);
std::vector<std::string> write_history_folder(const History& history, std::string_view format,
                                              const std::string& folder);

}  // namespace isoproof
