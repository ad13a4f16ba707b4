// Questions about recorded lines.
#pragma once

#include <string>
#include <string_view>

#include "evidence/check.h"
#include "frontend/formats/formats.h"

namespace isoproof {

inline bool keeps(std::string_view lines, std::string_view level) {
  return holds(parse_history(lines).history, parse_guarantee(level));
}

inline std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != std::string_view::npos; ++at) ++count;
  return count;
}

inline bool contains(std::string_view text, std::string_view part) {
  return occurrences(text, part) > 0;
}

}  // namespace isoproof
