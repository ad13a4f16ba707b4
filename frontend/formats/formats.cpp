#include "frontend/formats/formats.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/assumptions.h"
#include "frontend/formats/cobra/cobra.h"
#include "frontend/formats/finding.h"
#include "frontend/formats/input/compression.h"
#include "frontend/formats/input/folders.h"
#include "frontend/formats/input/foreign_lines.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/recognition.h"
#include "frontend/formats/table/table.h"
#include "frontend/formats/text/queries.h"
#include "frontend/formats/time_warnings.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

LoadedHistory with_transactions(LoadedHistory loaded) {
  if (loaded.history.transaction_count() == 0) throw InputError(std::string(kNoTransactions));
  return loaded;
}

// Returns a warning if the compressed data were cut short.
std::vector<std::string> unpack(Bytes& bytes, const ReadOptions& options) {
  if (!is_compressed(bytes.view())) return {};
  Source packed(bytes.view(), options);
  Decompressed result = decompress(bytes.view(), options, head_check(options));
  if (!result.complete) {
    packed.cut_short(fmt::format("byte {} of the compressed data", bytes.size()));
  }
  if (result.trailing_bytes > 0) {
    packed.warn(fmt::format(
        "byte {}: the compressed data end here, and the {} bytes after them are ignored",
        bytes.size() - result.trailing_bytes, result.trailing_bytes));
  }
  bytes = std::move(result.bytes);
  return packed.take_warnings();
}

// A bad file must be reported as one, even if it is larger than the memory.
bool rewind_whole_if_it_fits(Source& source) try {
  source.rewind_whole();
  return true;
} catch (const std::bad_alloc&) {
  return false;
}

// What stops a reader in a large file may be only the end of what has been loaded.
History read_to_the_end(const Format& format, Source& source) {
  try {
    History history = format.read(source);
    if (source.is_whole()) return history;
  } catch (const InputError&) {
    if (source.is_whole() || !rewind_whole_if_it_fits(source)) throw;
  } catch (const ReadAgainWhole&) {
  }
  source.rewind_whole();
  return format.read(source);
}

History read_or_advise(const Format& format, Source& source) {
  try {
    return read_to_the_end(format, source);
  } catch (const InputError& error) {
    if (!rewind_whole_if_it_fits(source)) throw;
    if (!is_about_foreign_line(error.what(), source.bytes(), format)) throw;
    throw InputError(std::string(error.what()).append(kForeignLineHint));
  }
}

// A flag that has no effect would leave its user with a wrong idea of what was checked.
void warn_of_idle_flags(const Format& format, const ReadOptions& options,
                        std::vector<std::string>& warnings) {
  const auto check = [&](bool is_idle, std::string_view flag) {
    if (is_idle)
      warnings.push_back(fmt::format("{} has no effect on a {} history", flag, format.info.name));
  };
  check(!options.columns.empty() && format.read != read_table && format.read != read_json_rows,
        "--columns");
  check(!options.value_shape.empty() && !format.info.is_jepsen, "--value-shape");
  check(options.timeouts_unknown && !format.info.is_jepsen, "--timeouts-unknown");
  check(options.failed_cas_reads && !format.info.is_jepsen, "--failed-cas-reads");
}

LoadedHistory read_bytes(Bytes bytes, const ReadOptions& options) {
  std::vector<std::string> warnings = unpack(bytes, options);
  const auto [format, content] = recognise_whole(bytes, options, warnings);
  if (format->info.is_folder && options.format.empty()) {
    throw InputError("this is one session's log from a Cobra history; give its folder instead");
  }
  Source source(content, options, bytes.file());
  History history = read_or_advise(*format, source);
  std::ranges::move(source.take_warnings(), std::back_inserter(warnings));
  // Jepsen's reader has warned of a missing invocation, which is its only way to lack a time.
  std::ranges::move(time_warnings(history, !format->info.is_jepsen), std::back_inserter(warnings));
  std::ranges::move(scan_warnings(history), std::back_inserter(warnings));
  warn_of_idle_flags(*format, options, warnings);
  return with_transactions({std::move(history), std::string(format->info.name), std::move(warnings),
                            std::move(source.circumstances())});
}

LoadedHistory as_asked(LoadedHistory loaded, ReadOptions options) {
  options.excerpt |= loaded.circumstances.is_excerpt;
  apply_assumptions(loaded, options);
  if (options.strict && !loaded.warnings.empty()) refuse_warning(loaded.warnings.front());
  return loaded;
}

LoadedHistory read_file(const std::string& path, const ReadOptions& options) {
  return read_bytes(load_bytes(path, options, head_check(options), is_enough_to_start), options);
}

LoadedHistory read_folder(const std::string& folder, const ReadOptions& options) {
  const bool says_cobra = !options.format.empty() && find_format(options.format).info.is_folder;
  if (const auto file = says_cobra ? std::nullopt : find_run_file(folder)) {
    try {
      if (file->starts_with("test.")) throw InputError(std::string(jepsen::kBinaryStoreRefusal));
      LoadedHistory loaded = read_file(join_path(folder, *file), options);
      if (file->starts_with("jepsen.log")) {
        loaded.warnings.emplace_back(
            "the run left no history.edn, so its history is read from jepsen.log");
      }
      warn_of_skipped(folder, *file, loaded);
      return loaded;
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, {}", *file, error.what()));
    }
  }
  const std::vector<std::string> inside =
      says_cobra ? std::vector{folder} : find_histories(folder, options);
  if (inside.size() > 1) {
    throw InputError(fmt::format("the folder holds {} histories; name one", inside.size()));
  }
  if (inside[0] != folder)
    return is_folder(inside[0]) ? read_folder(inside[0], options) : read_file(inside[0], options);
  if (cobra_logs(folder).empty()) {
    throw InputError(
        "the folder holds no history: no Cobra logs, no history.edn, and no file in a "
        "known format");
  }
  if (!options.format.empty() && !says_cobra) {
    throw InputError(fmt::format("this is a Cobra folder, not {}", excerpt(options.format)));
  }
  return with_transactions(read_cobra_folder(folder, options));
}

Notes with_losses(const History& history, std::string_view format, Notes notes) {
  if (find_format(format).info.name != "jsonl" &&
      (history.has_servers() || !history.faults().empty()))
    notes.emplace_back("servers and faults are left out, which changes no verdict");
  return notes;
}

}  // namespace

LoadedHistory read_history(const std::string& path, const ReadOptions& options) {
  if (!options.format.empty()) find_format(options.format);
  return as_asked(is_folder(path) ? read_folder(path, options) : read_file(path, options), options);
}

LoadedHistory parse_history(std::string_view bytes, const ReadOptions& options) {
  check_size(bytes.size(), options);
  return as_asked(read_bytes(Bytes(bytes), options), options);
}

void refuse_warning(std::string_view warning) {
  throw InputError(fmt::format("{} (--strict makes this warning an error)", warning));
}

const FormatInfo& format_info(std::string_view name) { return find_format(name).info; }

std::vector<std::string> write_history(const History& history, std::string_view format,
                                       std::ostream& out) {
  const Format& row = find_format(format);
  if (row.info.is_folder) {
    throw InputError(fmt::format("a {} history is a folder, not one file", row.info.name));
  }
  return with_losses(history, format, row.write(history, out));
}

std::vector<std::string> write_history_folder(const History& history, std::string_view format,
                                              const std::string& folder) {
  const Format& row = find_format(format);
  if (!row.info.is_folder) {
    throw InputError(fmt::format("a {} history is one file, not a folder", row.info.name));
  }
  return with_losses(history, format, write_cobra_folder(history, folder));
}

}  // namespace isoproof
