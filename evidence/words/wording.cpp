#include "evidence/words/wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "evidence/words/scan_wording.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::size_t kLongestText = 48;
constexpr std::size_t kLongestList = 8;
// The most elements that an abridged list shows for its focus, which may repeat without end.
constexpr std::size_t kMostInFocus = 6;

// The start of the character at or just before `at`.
std::size_t character_start(std::string_view text, std::size_t at) {
  for (int back = 0; back < 3 && (text[at] & 0xc0) == 0x80; ++back) --at;
  return at;
}

// Keeps both ends. The FNV-1a checksum tells apart texts that differ only in the middle.
std::string abridged(std::string_view text, Length length) {
  if (length == Length::whole || text.size() <= kLongestText) return std::string(text);
  std::uint32_t checksum = 2166136261U;
  for (const char byte : text) checksum = (checksum ^ static_cast<std::uint8_t>(byte)) * 16777619U;
  return fmt::format("{}…{}#{:06x}", text.substr(0, character_start(text, 20)),
                     text.substr(character_start(text, text.size() - 12)), checksum >> 8);
}

std::string show_name(std::string_view name, Length length) {
  return name.empty() ? "\"\"" : printable(abridged(name, length));
}

// Whether bare text could be taken for a number, for null, or for the punctuation around it.
bool needs_quotes(std::string_view text) {
  return text == "null" || text.find_first_not_of("-0123456789") == std::string_view::npos ||
         text.find_first_of(" ,()[]=\"\\") != std::string_view::npos;
}

}  // namespace

std::string show(const Datum& datum, Length length) {
  if (datum.kind == Datum::Kind::json) return show_name(datum.text(), length);
  if (datum.kind != Datum::Kind::text) return to_string(datum);
  return needs_quotes(datum.text()) ? json_string(abridged(datum.text(), length))
                                    : show_name(datum.text(), length);
}

std::string show(const History& history, TxnId transaction, Length length) {
  return transaction == kInitialState ? "the initial state"
                                      : show_name(history.name(transaction), length);
}

std::string show(const History& history, SessionId session, Length length) {
  return show_name(history.name(session), length);
}

std::string show(const History& history, KeyId key, Length length) {
  return show(history.datum(key), length);
}

std::string show(const History& history, ValueId value, Length length) {
  return show(history.datum(value), length);
}

std::string show(const History& history, ListId list, std::span<const Datum> focus, Length length) {
  const std::vector<ValueId> elements = history.elements(list);
  const std::size_t count = elements.size();
  std::string text;
  std::size_t skipped = 0;
  std::size_t focused = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const bool in_focus = std::ranges::find(focus, history.datum(elements[i])) != focus.end() &&
                          ++focused <= kMostInFocus;
    if (length == Length::abridged && count > kLongestList && i > 0 && i + 3 < count && !in_focus) {
      ++skipped;
      continue;
    }
    if (skipped == 1) text += ", " + show(history, elements[i - 1]);
    if (skipped > 1) text += fmt::format(", …{} more…", skipped);
    skipped = 0;
    text += (i == 0 ? "" : ", ") + show(history, elements[i], length);
  }
  return fmt::format("[{}]", text);
}

std::string show(const History& history, OpId operation, Length length) {
  const Operation& op = history.op(operation);
  if (op.is_scan()) return fmt::format("scan({})", show(history.query(operation), length));
  if (op.is_absent()) return fmt::format("{}({})", op.verb(), show(history, op.key(), length));
  return fmt::format("{}({}, {})", op.verb(), show(history, op.key(), length),
                     op.reads_list() ? show(history, op.list(), {}, length)
                                     : show(history, history.named_value(op), length));
}

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, 1, ',');
  return digits;
}

std::string counted(std::uint64_t number, std::string_view noun, std::string_view plural) {
  if (number == 1) return fmt::format("1 {}", noun);
  if (plural.empty()) return fmt::format("{} {}s", with_commas(number), noun);
  return fmt::format("{} {}", with_commas(number), plural);
}

}  // namespace isoproof
