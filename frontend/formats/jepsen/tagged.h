// EDN's built-in tags, under which one value has many spellings.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace isoproof::jepsen {

// The text of an #inst as Clojure prints it, in UTC. Nothing unless it is RFC 3339, or the start of
// that.
std::optional<std::string> canonical_instant(std::string_view text);

// The key of a map written as #:space{...}: a keyword's or a symbol's name, with its namespace.
std::string in_namespace(std::string_view space, std::string_view name);

}  // namespace isoproof::jepsen
