#include "frontend/formats/recognition.h"

#include <fmt/core.h>

#include "frontend/formats/input/charsets.h"
#include "frontend/formats/input/compression.h"
#include "frontend/formats/input/foreign_lines.h"
#include "frontend/formats/input/wrapper.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/other_tools.h"
#include "frontend/formats/table/table.h"
#include "frontend/formats/text/json_scanner.h"

namespace isoproof {
namespace {

[[noreturn]] void refuse_unrecognised(std::string_view content) {
  constexpr std::pair<std::string_view, std::string_view> kContainers[] = {
      {"PK\3\4", "a zip archive or a spreadsheet"},
      {"\xfd"
       "7zXZ",
       "compressed with xz"},
      {"BZh", "compressed with bzip2"},
      {"\x1f\x8b", "a damaged or twice compressed gzip file"},
      {"\x28\xb5\x2f\xfd", "a twice compressed zstd file"},
      {"SQLite format 3", "a SQLite database"},
      {"PAR1", "a Parquet file"}};
  for (const auto& [magic, what] : kContainers) {
    if (!content.starts_with(magic)) continue;
    throw InputError(fmt::format("this is {}; unpack or export it first", what));
  }
  if (jepsen::is_binary_store(content)) throw InputError(std::string(jepsen::kBinaryStoreRefusal));
  Scanner in(content.substr(0, kHeadBytes));
  if (!in.skip_to_content()) {
    throw InputError(fmt::format("{}: {}", kNoTransactions,
                                 content.size() <= kHeadBytes
                                     ? "the input is empty"
                                     : "the input starts with 64 KiB of nothing"));
  }
  const bool is_log = format_among_foreign_lines(content.substr(0, 8 * kHeadBytes), {}) != nullptr;
  refuse_line(in.line(), fmt::format("{} does not start a history in any known format{}",
                                     excerpt(in.rest().substr(0, in.rest().find('\n'))),
                                     is_log ? kForeignLineHint
                                            : "; --format names one, and tells what is wrong"));
}

// A table's reader is the best to say which columns it misses.
const Format& format_or_refusal(const Recognised& found) {
  if (found.format != nullptr) return *found.format;
  if (looks_like_any_table(found.content.substr(0, kHeadBytes))) return find_format("csv");
  refuse_unrecognised(found.content);
}

// The format whose foreign lines are skipped here, and not by its reader. Null if there is none.
const Format* format_to_filter(const Recognised& found, const ReadOptions& options) {
  const bool has_records = found.format != nullptr && found.format->is_record != nullptr;
  if (!options.format.empty()) return has_records ? found.format : nullptr;
  if (found.format != nullptr && (!found.format->is_text || found.format->read == read_table ||
                                  found.format->read == jepsen::read_text)) {
    return nullptr;
  }
  return format_among_foreign_lines(found.content, options.deadline);
}

// As text is pasted from an issue. Its lines keep their numbers.
std::optional<Bytes> without_markdown_fence(std::string_view text) {
  constexpr std::string_view kFence = "```";
  if (!text.starts_with(kFence)) return std::nullopt;
  text.remove_prefix(std::min(text.find('\n'), text.size()));
  const std::size_t last_line = text.rfind('\n', text.find_last_not_of(" \t\r\n"));
  const bool is_closed =
      last_line != std::string_view::npos && text.substr(last_line + 1).starts_with(kFence);
  return Bytes(is_closed ? text.substr(0, last_line + 1) : text);
}

}  // namespace

Recognised recognise(Bytes& bytes, const ReadOptions& options) {
  if (options.format.empty() && jepsen::is_binary_store(bytes.view()))
    return {nullptr, bytes.view()};
  refuse_vbox_log(bytes.view());
  const Format* format =
      options.format.empty() ? recognise_binary(bytes.view()) : &find_format(options.format);
  if (format != nullptr && !format->is_text) return {format, bytes.view()};
  std::string_view text = decode_text(bytes, options.deadline);
  if (std::optional<Bytes> inside = without_markdown_fence(text)) {
    bytes = *std::move(inside);
    text = bytes.view();
  }
  if (options.columns.empty()) refuse_porcupine_json(text);
  return {format != nullptr ? format : recognise_text(text, options), text};
}

Recognised recognise_whole(Bytes& bytes, const ReadOptions& options,
                           std::vector<std::string>& warnings) {
  Recognised found = recognise(bytes, options);
  if (found.format != nullptr && !found.format->is_text) return found;
  if (std::optional<Bytes> records = without_wrapper(found.content, warnings)) {
    bytes = *std::move(records);
    found = recognise(bytes, options);
  } else if (const Format* format =
                 options.skip_foreign_lines ? format_to_filter(found, options) : nullptr) {
    bytes = without_foreign_lines(found.content, *format, options.deadline, warnings);
    found = {format, bytes.view()};
  }
  return {&format_or_refusal(found), found.content};
}

bool is_enough_to_start(std::string_view front, const ReadOptions& options) {
  if (is_compressed(front) || options.skip_foreign_lines) return false;
  front = front.substr(0, 2 * kHeadBytes);
  Bytes head(front);
  const auto [format, content] = recognise(head, options);
  if (format == nullptr || !format->reads_as_it_loads || head.view() != front) return false;
  if (Scanner in(content); in.skip_to_content() && in.peek() != '{') return true;
  // A file that is one JSON object may be a wrapper.
  const JsonOutline first = outline_json(content);
  return (format->read == jepsen::read_edn && first.fields.empty()) ||
         (first.end > 0 && Scanner(content.substr(first.end)).skip_to_content());
}

HeadCheck head_check(const ReadOptions& options) {
  return [&options](std::string_view head) {
    if (is_compressed(head) || options.skip_foreign_lines) return;
    Bytes bytes(head);
    format_or_refusal(recognise(bytes, options));
  };
}

}  // namespace isoproof
