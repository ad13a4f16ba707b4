#pragma once

#include <set>
#include <string>

#include "frontend/formats/reader.h"
#include "model/query.h"

namespace isoproof {

// Keeps apart the keys of different tables. It outlives a reading, as it may ask for another.
class TableNames {
 public:
  explicit TableNames(Source& source) : source_(source) {}
  // Knows the same tables, and has warned of nothing.
  TableNames(Source& source, const TableNames& other)
      : source_(source), names_(other.names_), has_several_(other.has_several_) {}

  bool has_several() const { return has_several_; }
  // In JSON.
  const std::set<std::string>& names() const { return names_; }
  // [table, key] if the file has several tables, and else the key. `table` is null where the file
  // gives none. Throws ReadAgain, once, at the second table.
  Datum qualify(const Datum& table, const Datum& key, std::uint32_t line, KeptText& kept) {
    return table.kind == Datum::Kind::null && !has_several_ ? key : look_up(table, key, line, kept);
  }

  // The same for a scan, whose `rows` are keys and values in turn.
  void qualify(Datum table, Query& query, std::span<Datum> rows, std::uint32_t line,
               KeptText& kept);

 private:
  Datum look_up(const Datum& table, const Datum& key, std::uint32_t line, KeptText& kept);

  Source& source_;
  std::set<std::string> names_;
  bool has_several_ = false;
  // A later reading repeats the warning, which is lost with the earlier one.
  std::uint32_t warned_line_ = 0;
};

}  // namespace isoproof
