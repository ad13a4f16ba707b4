#include "frontend/formats/table_names.h"

#include <fmt/core.h>

#include <array>

namespace isoproof {

Datum TableNames::look_up(const Datum& table, const Datum& key, std::uint32_t line,
                          KeptText& kept) {
  if (table.kind == Datum::Kind::null) {
    if (!key.is_array() && (warned_line_ == 0 || warned_line_ == line)) {
      warned_line_ = line;
      source_.warn(fmt::format("line {}: key {} has no table, so it is none of the tables' keys",
                               line, printable(to_json(key))));
    }
    return key;
  }
  names_.insert(to_json(table));
  if (has_several_) return Datum::of_json(kept.emplace_back(json_array(std::array{table, key})));
  if (names_.size() == 1) return key;
  has_several_ = true;
  throw ReadAgain{};
}

void TableNames::qualify(Datum table, Query& query, std::span<Datum> rows, std::uint32_t line,
                         KeptText& kept) {
  if (table != Datum::null() && query.table != Datum::null() && table != query.table)
    refuse_line(line, "the scan and its query name different tables");
  // In a file that names no other table, the query's is the first half of composite keys.
  if (table == Datum::null() && !names_.empty()) table = query.table;
  if (table == Datum::null()) {
    if (has_several_) refuse_line(line, "the history has several tables, and the scan names none");
    return;
  }
  qualify(table, table, line, kept);
  query.table = has_several_ ? table : Datum::null();
  for (std::size_t i = 0; i < rows.size(); i += 2) rows[i] = qualify(table, rows[i], line, kept);
  for (Datum& key : query.keys ? std::span(*query.keys) : std::span<Datum>())
    key = qualify(table, key, line, kept);
}

}  // namespace isoproof
