// Finding a table's header.
#pragma once

#include <optional>

#include "frontend/formats/reader.h"
#include "frontend/formats/table/rows.h"

namespace isoproof {

struct HeaderPlace {
  char separator;
  std::size_t offset;
  std::uint32_t line;
};

// The first line that names several of the columns. Those above it are a title.
std::optional<HeaderPlace> find_header(std::string_view head, const ReadOptions& options = {});

// The first line of several cells that is followed by a row with as many and a verb among them.
std::optional<HeaderPlace> find_header_by_layout(std::string_view head);

// Blank rows, rules, comments, and what SQL clients print below a result.
bool is_decoration(const Rows& row);

// The text with the lines of a drawn table as | and -, or nothing if it is no such table.
std::optional<std::string> without_box_drawing(std::string_view text);

}  // namespace isoproof
