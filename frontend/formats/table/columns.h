// What a table's columns, or the fields of its JSON rows, mean.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "frontend/formats/reader.h"

namespace isoproof {

// A table needs the first four.
enum class Column : std::uint8_t {
  txn,
  op,
  key,
  value,
  session,
  status,
  start,
  end,
  time,
  commit_ts,
  level,
  seq,
  table,
  committed,
  aborted,
  success,
  failed,
  result
};
inline constexpr std::array<std::string_view, 18> kColumnNames{
    "txn",       "op",    "key", "value", "session",   "status",  "start",   "end",    "time",
    "commit_ts", "level", "seq", "table", "committed", "aborted", "success", "failed", "result"};

constexpr std::string_view name_of(Column column) {
  return kColumnNames[static_cast<std::size_t>(column)];
}

// What a name stands for. Of several names for one column, the surest counts.
struct Naming {
  enum class Certainty : std::uint8_t { vague, clear, given };
  Column column;
  Certainty certainty;
};
std::optional<Naming> find_column(std::string_view name, const ReadOptions& options);

// Whether --columns says that the table lacks the column.
bool is_declared_absent(Column column, const ReadOptions& options);

class Columns {
 public:
  // Refuses names that mean the same, for the columns before `table`. `noun` is "column" or
  // "field".
  Columns(std::span<const std::string_view> names, std::uint32_t line, const ReadOptions& options,
          std::string_view noun);

  std::size_t width() const { return width_; }
  bool has(Column column) const { return place(column) != kAbsent; }
  // Past every row's end for a column that the table lacks.
  std::size_t place(Column column) const { return places_[static_cast<std::size_t>(column)]; }
  bool uses(std::size_t place) const;

 private:
  static constexpr std::size_t kAbsent = std::string_view::npos;

  std::array<std::size_t, kColumnNames.size()> places_;
  std::size_t width_;
};

// Takes the name of the column that stands for `txn`.
void warn_if_named_id(std::string_view name, std::uint32_t line, Source& source);

// Throws an InputError that suggests --columns, with a guess made from the names and a row.
[[noreturn]] void refuse_missing_column(Column missing, const Columns& columns,
                                        std::span<const std::string_view> names,
                                        std::span<const std::string_view> row, std::uint32_t line,
                                        const ReadOptions& options);

}  // namespace isoproof
