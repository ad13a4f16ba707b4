// The lines of history.txt and jepsen.log.
#pragma once

#include <optional>
#include <string_view>

namespace isoproof::jepsen {

// What a logger of Jepsen's says in the line, or nothing for any other line.
std::optional<std::string_view> logged_message(std::string_view line);

// Whether the text starts with a process and a :type, as in "3 :invoke".
bool starts_operation(std::string_view text);

}  // namespace isoproof::jepsen
