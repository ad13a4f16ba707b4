#include "frontend/formats/csv/header.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/csv/rows.h"
#include "frontend/formats/notation/notation.h"

namespace isoproof {
namespace {

constexpr std::uint32_t kMaxTitleLines = 100;

struct Spellings {
  Column column;
  std::string_view clear;
  // These count only if no clear name does.
  std::string_view vague;
};

constexpr Spellings kSpellings[] = {
    {Column::txn, "txn txn_id tx tx_id xid transaction transaction_id", "id tid"},
    {Column::op, "op op_type operation operation_type", "type kind action event f"},
    {Column::key, "key", "variable object item k"},
    {Column::value, "value val", "version v"},
    {Column::session, "session session_id",
     "client client_id process connection connection_id thread thread_id"},
    {Column::status, "status outcome", ""},
    {Column::start, "start start_time started_at begin begin_time", "start_ts"},
    {Column::end, "end end_time ended_at finished_at", "end_ts"},
    {Column::time, "time timestamp ts", "logged_at created_at"},
    {Column::commit_ts, "commit_ts commit_timestamp", ""},
    {Column::level, "level isolation isolation_level", ""},
    {Column::seq, "seq sequence op_index op_no", "position step"},
};

const Spellings* find_column(std::string_view name) {
  for (const Spellings& row : kSpellings) {
    if (is_one_of(name, row.clear) || is_one_of(name, row.vague)) return &row;
  }
  return nullptr;
}

bool is_header(std::string_view line, char separator) {
  if (line.find(separator) == std::string_view::npos) return false;
  Rows rows(line, separator, 1);
  try {
    rows.next();
  } catch (const InputError&) {
    return false;
  }
  std::size_t known = 0;
  std::size_t needed = 0;
  for (const std::string_view name : rows.cells()) {
    const Spellings* row = find_column(name);
    known += row != nullptr ? 1 : 0;
    needed += row != nullptr && row->column <= Column::value && is_one_of(name, row->clear) ? 1 : 0;
  }
  // A title may use the same words, among many others.
  return known >= 3 && needed >= 1 && (separator != ' ' || 2 * known > rows.cells().size());
}

}  // namespace

std::optional<HeaderPlace> find_header(std::string_view head) {
  std::size_t offset = 0;
  for (std::uint32_t line = 1; offset < head.size() && line <= kMaxTitleLines; ++line) {
    const std::string_view text = head.substr(offset, head.find('\n', offset) - offset);
    const bool is_comment = text.starts_with('#') || text.starts_with("//");
    const bool may_be_header = !is_comment && !looks_like_notation(text);
    for (const char separator : {',', '\t', ';', '|', ' '}) {
      if (may_be_header && is_header(text, separator)) return HeaderPlace{separator, offset, line};
    }
    offset += text.size() + 1;
  }
  return std::nullopt;
}

Columns::Columns(std::span<const std::string_view> names, std::uint32_t line, Source& source)
    : width_(names.size()) {
  places_.fill(kAbsent);
  for (const Spellings& row : kSpellings) {
    std::size_t& found = places_[static_cast<std::size_t>(row.column)];
    for (const std::string_view spellings : {row.clear, row.vague}) {
      if (found != kAbsent) break;
      for (std::size_t i = 0; i < names.size(); ++i) {
        if (!is_one_of(names[i], spellings)) continue;
        if (found != kAbsent) {
          refuse_line(line, fmt::format("the columns {} and {} mean the same; rename one",
                                        excerpt(names[found]), excerpt(names[i])));
        }
        found = i;
      }
    }
  }
  for (const Column column : {Column::txn, Column::op, Column::key, Column::value}) {
    require(column, names, line);
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i].empty() || std::ranges::count(places_, i) > 0) continue;
    source.warn(unknown_name_warning(line, "column", names[i], kColumnNames));
  }
  if (same_name(names[place(Column::txn)], "id")) {
    source.warn(
        fmt::format("line {}: the column 'id' is taken to name the transaction, not the "
                    "row; call it 'txn' if that is right",
                    line));
  }
}

void Columns::require(Column column, std::span<const std::string_view> names,
                      std::uint32_t line) const {
  if (has(column)) return;
  const std::string_view name = kColumnNames[static_cast<std::size_t>(column)];
  refuse_line(line, fmt::format("a table needs the columns txn, op, key and value, and the header "
                                "has no '{}'{}",
                                name, slip_hint(name, names)));
}

}  // namespace isoproof
