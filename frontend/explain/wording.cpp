#include "frontend/explain/wording.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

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
std::string abridged(std::string_view text) {
  if (text.size() <= kLongestText) return std::string(text);
  std::uint32_t checksum = 2166136261U;
  for (const char byte : text) checksum = (checksum ^ static_cast<std::uint8_t>(byte)) * 16777619U;
  return fmt::format("{}…{}#{:06x}", text.substr(0, character_start(text, 20)),
                     text.substr(character_start(text, text.size() - 12)), checksum >> 8);
}

std::string show_name(std::string_view name) {
  return name.empty() ? "\"\"" : printable(abridged(name));
}

// Whether bare text could be taken for a number, for null, or for the punctuation around it.
bool needs_quotes(std::string_view text) {
  return text == "null" || text.find_first_not_of("-0123456789") == std::string_view::npos ||
         text.find_first_of(" ,()[]=\"\\") != std::string_view::npos;
}

std::string show(const Datum& datum) {
  if (datum.kind != Datum::Kind::text) return to_string(datum);
  return needs_quotes(datum.text) ? json_string(abridged(datum.text)) : show_name(datum.text);
}

}  // namespace

std::string show(const History& history, TxnId transaction) {
  return transaction == kInitialState ? "the initial state" : show_name(history.name(transaction));
}

std::string show(const History& history, SessionId session) {
  return show_name(history.name(session));
}

std::string show(const History& history, KeyId key) { return show(history.datum(key)); }

std::string show(const History& history, ValueId value) { return show(history.datum(value)); }

std::string show(const History& history, ListId list) { return show(history, list, {}); }

std::string show(const History& history, ListId list, std::span<const Datum> focus) {
  const std::vector<ValueId> elements = history.elements(list);
  const std::size_t count = elements.size();
  std::string text;
  std::size_t skipped = 0;
  std::size_t focused = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const bool in_focus = std::ranges::find(focus, history.datum(elements[i])) != focus.end() &&
                          ++focused <= kMostInFocus;
    if (count > kLongestList && i > 0 && i + 3 < count && !in_focus) {
      ++skipped;
      continue;
    }
    if (skipped == 1) text += ", " + show(history, elements[i - 1]);
    if (skipped > 1) text += fmt::format(", …{} more…", skipped);
    skipped = 0;
    text += (i == 0 ? "" : ", ") + show(history, elements[i]);
  }
  return fmt::format("[{}]", text);
}

std::string show(const History& history, OpId operation) {
  const Operation& op = history.op(operation);
  const char* verb = op.is_read() ? "r" : op.kind() == OpKind::write ? "w" : "append";
  return fmt::format(
      "{}({}, {})", verb, show(history, op.key()),
      op.kind() == OpKind::read_list ? show(history, op.list()) : show(history, op.value()));
}

}  // namespace isoproof
