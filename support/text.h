// Users' text: made safe to show, and matched with what they may have meant.
#pragma once

#include <string>
#include <string_view>

namespace isoproof {

// Valid UTF-8 on one line: control characters, direction overrides and stray bytes become escapes.
std::string printable(std::string_view text);

// A JSON string, with its quotes. Stray bytes become the code points of the same number.
std::string json_string(std::string_view text);

// The fewest insertions, deletions, replacements and swaps of neighbours that turn one text into
// the other. Letter case does not count.
std::size_t edit_distance(std::string_view a, std::string_view b);

}  // namespace isoproof
