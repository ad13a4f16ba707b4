// Finding a table's header, and what its columns mean.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "frontend/formats/reader.h"

namespace isoproof {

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
  seq
};
inline constexpr std::array<std::string_view, 12> kColumnNames{
    "txn",   "op",  "key",  "value",     "session", "status",
    "start", "end", "time", "commit_ts", "level",   "seq"};

struct HeaderPlace {
  char separator;
  std::size_t offset;
  std::uint32_t line;
};

// The first line that names several of the columns. Those above it are a title.
std::optional<HeaderPlace> find_header(std::string_view head);

class Columns {
 public:
  // Refuses a header that lacks a needed column or has one twice, and warns of those it ignores.
  Columns(std::span<const std::string_view> names, std::uint32_t line, Source& source);

  std::size_t width() const { return width_; }
  bool has(Column column) const { return place(column) != kAbsent; }
  // Past every row's end for a column that the table lacks.
  std::size_t place(Column column) const { return places_[static_cast<std::size_t>(column)]; }

 private:
  static constexpr std::size_t kAbsent = std::string_view::npos;

  void require(Column column, std::span<const std::string_view> names, std::uint32_t line) const;

  std::array<std::size_t, kColumnNames.size()> places_;
  std::size_t width_;
};

}  // namespace isoproof
