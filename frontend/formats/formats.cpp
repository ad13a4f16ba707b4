#include "frontend/formats/formats.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/cobra/cobra.h"
#include "frontend/formats/format_table.h"
#include "frontend/formats/input/charsets.h"
#include "frontend/formats/input/compression.h"
#include "frontend/formats/input/folders.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/text/scanner.h"
#include "frontend/formats/time_warnings.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::string_view kNoTransactions = "the history has no transactions";

struct Recognised {
  // Null if there is none.
  const Format* format;
  // Lies at the end of the Bytes that were given.
  std::string_view content;
};

Recognised recognise(Bytes& bytes, const ReadOptions& options) {
  const Format* format =
      options.format.empty() ? recognise_binary(bytes.view()) : &find_format(options.format);
  if (format != nullptr && !format->is_text) return {format, bytes.view()};
  const std::string_view text = decode_text(bytes, options.deadline);
  return {format != nullptr ? format : recognise_text(text), text};
}

[[noreturn]] void refuse_unrecognised(std::string_view content) {
  constexpr std::pair<std::string_view, std::string_view> kContainers[] = {
      {"PK\3\4", "a zip archive or a spreadsheet"},
      {"\xfd"
       "7zXZ",
       "compressed with xz"},
      {"BZh", "compressed with bzip2"},
      {"\x1f\x8b", "a damaged or twice compressed gzip file"}};
  for (const auto& [magic, what] : kContainers) {
    if (!content.starts_with(magic)) continue;
    throw InputError(fmt::format("this is {}; unpack or export it first", what));
  }
  Scanner in(content.substr(0, kHeadBytes));
  if (!in.skip_to_content()) {
    throw InputError(fmt::format("{}: {}", kNoTransactions,
                                 content.size() <= kHeadBytes
                                     ? "the input is empty"
                                     : "the input starts with 64 KiB of nothing"));
  }
  refuse_line(in.line(), fmt::format("{} does not start a history in any known format; --format "
                                     "names one, and tells what is wrong",
                                     excerpt(in.rest().substr(0, in.rest().find('\n')))));
}

// Spares taking in gigabytes of something else.
HeadCheck head_check(const ReadOptions& options) {
  return [&options](std::string_view head) {
    if (is_compressed(head)) return;
    Bytes bytes(head);
    const auto [format, content] = recognise(bytes, options);
    if (format == nullptr) refuse_unrecognised(content);
  };
}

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
  bytes = std::move(result.bytes);
  return packed.take_warnings();
}

LoadedHistory read_bytes(Bytes bytes, const ReadOptions& options) {
  std::vector<std::string> warnings = unpack(bytes, options);
  const auto [format, content] = recognise(bytes, options);
  if (format == nullptr) refuse_unrecognised(content);
  if (format->info.is_folder && options.format.empty()) {
    throw InputError("this is one session's log from a Cobra history; give its folder instead");
  }
  Source source(content, options, [&](std::size_t offset) { bytes.release_before(offset); });
  History history = format->read(source);
  std::ranges::move(source.take_warnings(), std::back_inserter(warnings));
  // Jepsen's reader has warned of a missing invocation, which is its only way to lack a time.
  const bool is_jepsen = format->read == jepsen::read_edn || format->read == jepsen::read_json;
  std::ranges::move(time_warnings(history, !is_jepsen), std::back_inserter(warnings));
  return with_transactions(
      {std::move(history), std::string(format->info.name), std::move(warnings)});
}

// Any binary log will do, so that a damaged one gets its error.
bool is_cobra_folder(const std::string& folder) {
  return std::ranges::any_of(cobra_logs(folder), [&](const std::string& log) {
    const std::string head = file_head(join_path(folder, log), kPadding);
    const bool is_binary = head.find(std::string_view("\0\0\0", 3)) != std::string::npos;
    return looks_like_cobra_log(head) || (is_binary && !is_compressed(head));
  });
}

std::string_view without_compression(std::string_view name) {
  for (const std::string_view suffix : {".gz", ".zst", ".zstd"}) {
    if (name.ends_with(suffix)) name.remove_suffix(suffix.size());
  }
  return name;
}

// An extension that is mostly used for histories is enough, so that a broken file gets its error.
bool is_history_file(const std::string& path) {
  const std::string_view name = without_compression(path);
  for (const std::string_view suffix : {".jsonl", ".json", ".edn", ".bincode", ".hist", ".txn"}) {
    if (name.ends_with(suffix)) return true;
  }
  try {
    Bytes head(file_head(path, kHeadBytes));
    if (is_compressed(head.view())) head = decompress(head.view(), {}, {}).bytes;
    const Format* format = recognise(head, {}).format;
    return format != nullptr && !format->info.is_folder;
  } catch (const InputError&) {
    return false;
  }
}

void collect_histories(const std::string& folder, std::vector<std::string>& found) {
  FolderListing listing;
  try {
    if (jepsen::find_history_file(folder) || is_cobra_folder(folder))
      return found.push_back(folder);
    listing = list_folder(folder);
  } catch (const InputError&) {
    // Reading it will give the error again, as one history's.
    return found.push_back(folder);
  }
  for (const std::string& name : listing.files) {
    if (std::string path = join_path(folder, name); is_history_file(path)) {
      found.push_back(std::move(path));
    }
  }
  for (const std::string& name : listing.folders) collect_histories(join_path(folder, name), found);
}

LoadedHistory read_file(const std::string& path, const ReadOptions& options) {
  return read_bytes(load_bytes(path, options, head_check(options)), options);
}

// What Jepsen and Maelstrom themselves leave in a run's folder.
bool belongs_to_run(std::string_view name) {
  name = without_compression(name);
  return name.starts_with("results.") || name.starts_with("test.") || name.ends_with(".log") ||
         is_one_of(name, "history.edn history.json history.txt history.fressian");
}

std::vector<std::string> histories_beside_run(const std::string& folder) {
  FolderListing listing;
  try {
    listing = list_folder(folder);
  } catch (const InputError&) {
    // A folder may let its files be read, and not be listed.
    return {};
  }
  std::erase_if(listing.files, [&](const std::string& name) {
    return belongs_to_run(name) || !is_history_file(join_path(folder, name));
  });
  for (const std::string& name : listing.folders) {
    if (jepsen::find_history_file(join_path(folder, name))) listing.files.push_back(name + '/');
  }
  return std::move(listing.files);
}

void warn_of_skipped(const std::string& folder, const std::string& chosen, LoadedHistory& loaded) {
  constexpr std::size_t kNamesShown = 10;
  const std::vector<std::string> skipped = histories_beside_run(folder);
  if (skipped.empty()) return;
  std::string names = printable(skipped[0]);
  for (std::size_t i = 1; i < std::min(skipped.size(), kNamesShown); ++i) {
    names += ", " + printable(skipped[i]);
  }
  if (skipped.size() > kNamesShown)
    names += fmt::format(" and {} more", skipped.size() - kNamesShown);
  loaded.warnings.push_back(fmt::format(
      "only {} is read, since it marks the folder as one Jepsen run; skipped: {}. To check other "
      "histories, name them",
      printable(chosen), names));
}

LoadedHistory read_folder(const std::string& folder, const ReadOptions& options) {
  const bool says_cobra = !options.format.empty() && find_format(options.format).info.is_folder;
  if (const auto file = says_cobra ? std::nullopt : jepsen::find_history_file(folder)) {
    try {
      LoadedHistory loaded = read_file(*file, options);
      warn_of_skipped(folder, file->filename().string(), loaded);
      return loaded;
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, {}", printable(file->filename().string()), error.what()));
    }
  }
  const std::vector<std::string> inside = says_cobra ? std::vector{folder} : find_histories(folder);
  if (inside.size() > 1) {
    throw InputError(fmt::format("the folder holds {} histories; name one", inside.size()));
  }
  if (inside[0] != folder) return read_history(inside[0], options);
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

}  // namespace

LoadedHistory read_history(const std::string& path, const ReadOptions& options) {
  if (!options.format.empty()) find_format(options.format);
  return is_folder(path) ? read_folder(path, options) : read_file(path, options);
}

LoadedHistory parse_history(std::string_view bytes, const ReadOptions& options) {
  check_size(bytes.size(), options);
  return read_bytes(Bytes(bytes), options);
}

std::vector<std::string> find_histories(const std::string& path) {
  std::vector<std::string> found;
  if (is_folder(path)) collect_histories(path, found);
  if (found.empty()) found.push_back(path);
  std::ranges::sort(found, in_natural_order);
  return found;
}

const FormatInfo& format_info(std::string_view name) { return find_format(name).info; }

std::vector<std::string> write_history(const History& history, std::string_view format,
                                       std::ostream& out) {
  const Format& row = find_format(format);
  if (row.info.is_folder) {
    throw InputError(fmt::format("a {} history is a folder, not one file", row.info.name));
  }
  return row.write(history, out);
}

std::vector<std::string> write_history_folder(const History& history, std::string_view format,
                                              const std::string& folder) {
  const Format& row = find_format(format);
  if (!row.info.is_folder) {
    throw InputError(fmt::format("a {} history is one file, not a folder", row.info.name));
  }
  return write_cobra_folder(history, folder);
}

}  // namespace isoproof
