#include "frontend/formats/finding.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/cobra/cobra.h"
#include "frontend/formats/input/compression.h"
#include "frontend/formats/input/folders.h"
#include "frontend/formats/input/foreign_lines.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/other_tools.h"
#include "frontend/formats/recognition.h"
#include "support/errors.h"

namespace isoproof {
namespace {

// Any binary log will do, so that a damaged one gets its error.
bool is_cobra_folder(const std::string& folder) {
  return std::ranges::any_of(cobra_logs(folder), [&](const std::string& log) {
    const std::string head = file_head(join_path(folder, log), kPadding);
    const bool is_binary = head.find(std::string_view("\0\0\0", 3)) != std::string::npos;
    return looks_like_cobra_log(head) || looks_like_vbox_log(head) ||
           (is_binary && !is_compressed(head));
  });
}

Bytes head_of(const std::string& path) {
  Bytes head(file_head(path, kHeadBytes));
  return is_compressed(head.view()) ? decompress(head.view(), {}, {}).bytes : std::move(head);
}

// Other tools use these files' names too.
bool is_jepsen_text(const std::string& path) {
  try {
    return jepsen::recognises_text(head_of(path).view());
  } catch (const InputError&) {
    return false;
  }
}

std::string_view without_compression(std::string_view name) {
  for (const std::string_view suffix : {".gz", ".zst", ".zstd"}) {
    if (name.ends_with(suffix)) name.remove_suffix(suffix.size());
  }
  return name;
}

// An extension that is mostly used for histories is enough, so that a broken file gets its error.
bool is_history_file(const std::string& path, const ReadOptions& options) {
  const std::string_view name = without_compression(path);
  for (const std::string_view suffix : {".jsonl", ".json", ".edn", ".bincode", ".hist", ".txn"}) {
    if (name.ends_with(suffix)) return true;
  }
  try {
    Bytes head = head_of(path);
    const Format* format = recognise(head, {.columns = options.columns}).format;
    if (format == nullptr && options.skip_foreign_lines)
      format = format_among_foreign_lines(head.view(), {});
    return format != nullptr && !format->info.is_folder;
  } catch (const InputError&) {
    return false;
  }
}

void collect_histories(const std::string& folder, const ReadOptions& options,
                       std::vector<std::string>& found) {
  FolderListing listing;
  try {
    if (find_run_file(folder) || is_cobra_folder(folder)) return found.push_back(folder);
    listing = list_folder(folder);
  } catch (const InputError&) {
    // Reading it will give the error again, as one history's.
    return found.push_back(folder);
  }
  for (const std::string& name : listing.files) {
    if (std::string path = join_path(folder, name); is_history_file(path, options)) {
      found.push_back(std::move(path));
    }
  }
  for (const std::string& name : listing.folders)
    collect_histories(join_path(folder, name), options, found);
}

// etcd's robustness tests leave a folder for each client.
std::optional<std::string> find_etcd_report_file(const std::string& folder) try {
  for (const std::string& client : list_folder(folder).folders) {
    if (!client.starts_with("client-")) continue;
    for (const std::string_view file : {"operations.json", "watch.json"}) {
      const std::string name = join_path(client, file);
      const std::string path = join_path(folder, name);
      if (is_regular_file(path) && is_of_etcd_report(file_head(path, kHeadBytes))) return name;
    }
  }
  return std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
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
    return belongs_to_run(name) || !is_history_file(join_path(folder, name), {});
  });
  for (const std::string& name : listing.folders) {
    if (find_run_file(join_path(folder, name))) listing.files.push_back(name + '/');
  }
  return std::move(listing.files);
}

}  // namespace

std::optional<std::string> find_run_file(const std::string& folder) {
  std::optional<std::string> empty_file;
  for (const std::string_view stem :
       {"history.edn", "history.json", "history.txt", "jepsen.log", "test.jepsen"}) {
    for (const std::string_view compression : {"", ".gz", ".zst", ".zstd"}) {
      const std::string name = std::string(stem).append(compression);
      const std::string path = join_path(folder, name);
      if (!is_regular_file(path)) continue;
      const bool is_text = stem.ends_with(".txt") || stem.ends_with(".log");
      if (is_text && !is_jepsen_text(path)) continue;
      if (size_of_file(path) > 0) return name;
      if (!empty_file) empty_file = name;
    }
  }
  return empty_file ? empty_file : find_etcd_report_file(folder);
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

std::vector<std::string> find_histories(const std::string& path, const ReadOptions& options) {
  std::vector<std::string> found;
  if (is_folder(path)) collect_histories(path, options, found);
  if (found.empty()) found.push_back(path);
  std::ranges::sort(found, in_natural_order);
  return found;
}

}  // namespace isoproof
