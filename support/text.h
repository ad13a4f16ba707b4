// Users' text, made safe to show.
#pragma once

#include <string>
#include <string_view>

namespace isoproof {

// Valid UTF-8 on one line: control characters, direction overrides and stray bytes become escapes.
std::string printable(std::string_view text);

// A JSON string, with its quotes. Stray bytes become the code points of the same number.
std::string json_string(std::string_view text);

}  // namespace isoproof
