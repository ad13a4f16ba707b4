#include "frontend/formats/input/foreign_lines.h"

#include <algorithm>

#include "frontend/formats/text/json_scanner.h"

namespace isoproof {
namespace {

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

// Where a record may start: at the line's start, or at one of its first few braces.
template <typename IsRecord>
std::optional<std::string_view> record_in(std::string_view line, const IsRecord& is_record) {
  constexpr int kMostStarts = 4;
  std::size_t at = 0;
  for (int tries = 0; tries < kMostStarts && at != std::string_view::npos; ++tries) {
    if (is_record(line.substr(at, kHeadBytes))) return line.substr(at);
    // The braces within a foreign object start no record.
    if (line.substr(at).starts_with("{\"")) break;
    at = line.find('{', at + 1);
  }
  return std::nullopt;
}

// What stays of a line: nothing if it is foreign. A broken record stays, and so gets its error.
std::optional<std::string_view> own_part(std::string_view line, const Format& format) {
  const std::string_view text = trimmed(line);
  if (text.find_first_not_of("[](),") == std::string_view::npos) return text;
  const auto record = record_in(text, [&](std::string_view part) {
    return format.is_record(part) || (format.has_initial_line && outline_json(part).has("initial"));
  });
  if (record) {
    // A logger may add words after it too.
    const std::size_t end = outline_json(*record).end;
    const bool has_words = end > 0 && record->find_first_of("{]", end) == std::string_view::npos;
    return has_words ? trimmed(record->substr(0, end)) : record;
  }
  const std::string_view object = text.substr(std::min(text.find('{'), text.size()));
  if (object.empty()) return std::nullopt;
  const JsonOutline outline = outline_json(object);
  const bool is_broken =
      object.starts_with("{\"") ? outline.end == 0 : object.find('}') == std::string_view::npos;
  const auto mentions = [&](std::string_view name) {
    return object.find(name) != std::string_view::npos;
  };
  const bool is_ours =
      is_broken ? object.size() == text.size() || mentions("\"ops\"") || mentions("\"txn\"") ||
                      mentions("\"session\"") || mentions("process")
                : outline.has("txn") &&
                      (outline.has("status") || outline.has("committed") || outline.has("aborted"));
  return is_ours ? std::optional(object) : std::nullopt;
}

}  // namespace

const Format* format_among_foreign_lines(std::string_view text, const Deadline& deadline) {
  const Format* format = nullptr;
  // The line of the initial state does not tell which JSON follows.
  const auto tells = [&](std::string_view part) {
    return !outline_json(part).has("initial") && (format = format_of_record(part)) != nullptr;
  };
  for (Pacer pacer(deadline); !text.empty() && !record_in(trimmed(take_line(text)), tells);)
    pacer.tick();
  return format;
}

Bytes without_foreign_lines(std::string_view text, const Format& format, const Deadline& deadline,
                            std::vector<std::string>& warnings) {
  Bytes kept;
  ForeignLines foreign;
  Pacer pacer(deadline);
  for (std::uint32_t number = 1; !text.empty(); ++number) {
    pacer.tick();
    const std::optional<std::string_view> own = own_part(take_line(text), format);
    own ? kept.append(*own) : foreign.skip(number);
    kept.append("\n");
  }
  foreign.add_warning_to(warnings);
  return kept;
}

bool is_about_foreign_line(std::string_view error, std::string_view text, const Format& format) {
  Scanner message(error);
  if (format.is_record == nullptr || !message.take("line ")) return false;
  if (format_among_foreign_lines(text.substr(0, kHeadBytes), {}) == nullptr) return false;
  for (std::int64_t line = message.short_integer().value_or(1); line > 1; --line) take_line(text);
  const std::string_view line = trimmed(take_line(text));
  const std::optional<std::string_view> own = own_part(line, format);
  return !own || (*own != line && !line.starts_with(std::string(*own) + ','));
}

}  // namespace isoproof
