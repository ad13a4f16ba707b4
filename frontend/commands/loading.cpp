#include "frontend/commands/loading.h"

#include <fmt/core.h>

#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/table/table.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {

LoadedHistory load_history(const std::string& path, const ReadOptions& options) {
  try {
    return read_history(path, options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(path), error.what()));
  }
}

void add_jepsen_reading_flags(Options& options, ReadOptions& reading) {
  options.value(
      "initial", "VALUE", [&reading](const std::string& json) { reading.initial.emplace(json); },
      "the value, as JSON, of every register that the file gives no initial value");
  options.flag("excerpt", reading.excerpt,
               "take a value that no one wrote to come from before the history");
  options.flag("loose-values", reading.loose_values,
               "take spellings such as 12.5 and 12.50, or true and t, for the same value");
  options.flag("timeouts-unknown", reading.timeouts_unknown,
               "read a Jepsen :fail as :info if its error is a timeout or a lost connection");
  options.flag("failed-cas-reads", reading.failed_cas_reads,
               "read a Jepsen :fail of a :cas as proof that the key held another value");
  options.value(
      "value-shape", "PATTERN",
      [&reading](const std::string& pattern) {
        jepsen::check_value_shape(pattern);
        reading.value_shape = pattern;
      },
      "what a Jepsen write has for its :value, as in '[key value]' (default: inferred)");
  options.flag("skip-foreign-lines", reading.skip_foreign_lines,
               "skip and count a log's lines that are no part of the history");
  options.flag("allow-truncated", reading.allow_truncated,
               "check the rest of a log whose last record was cut by a crash");
  options.value(
      "max-input-size", "SIZE",
      [&reading](const std::string& text) { reading.max_bytes = parse_size(text); },
      fmt::format("refuse input that is larger, once decompressed (default: {}G)",
                  reading.max_bytes >> 30));
}

void add_reading_flags(Options& options, ReadOptions& reading) {
  options.value(
      "format", "NAME",
      [&reading](const std::string& name) { reading.format = format_info(name).name; },
      "the input's format (default: recognised from the content)");
  options.values(
      "columns", "OURS=YOURS,...",
      [&reading](const std::string& list) { add_column_names(list, reading); },
      "a table's own names for its columns, as in key=Account,value=Balance");
  options.value(
      "clock-skew", "DURATION",
      [&reading](const std::string& text) {
        reading.clock_skew = parse_duration(text);
        if (reading.clock_skew) return;
        throw InputError(
            fmt::format("expected a number or a time such as 50ms, not {}", excerpt(text)));
      },
      "how far the clients' clocks may disagree: in the file's own unit, or for dates as in 50ms");
  add_jepsen_reading_flags(options, reading);
}

void add_strict_flag(Options& options, ReadOptions& reading) {
  options.flag("strict", reading.strict, "treat a warning about the input as bad input");
}

std::string input_warning_line(std::string_view path, std::string_view warning) {
  return fmt::format("isoproof: {}: warning: {}\n", printable(path), warning);
}

}  // namespace isoproof
