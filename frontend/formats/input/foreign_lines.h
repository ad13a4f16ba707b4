// Logs that have a history's records, one a line, among other lines.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/formats/format_table.h"
#include "frontend/formats/input/bytes.h"

namespace isoproof {

// The format of the first line that holds a record, or null.
const Format* format_among_foreign_lines(std::string_view text, const Deadline& deadline);

// Empties the other lines, and takes off what a logger put in front of a record. Adds a warning
// that counts those lines.
Bytes without_foreign_lines(std::string_view text, const Format& format, const Deadline& deadline,
                            std::vector<std::string>& warnings);

// Whether that would do away with the error, whose message starts with its line.
bool is_about_foreign_line(std::string_view error, std::string_view text, const Format& format);

}  // namespace isoproof
