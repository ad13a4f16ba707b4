#include "frontend/formats/text/json_fields.h"

#include <fmt/core.h>

#include <algorithm>

namespace isoproof {
namespace {

// A file may make up new names without end.
constexpr std::size_t kNamesRemembered = 1000;

}  // namespace

std::size_t JsonFields::find_loosely(std::string_view name) const {
  const auto matches = [&](std::string_view known) { return same_name(name, known); };
  return std::ranges::find_if(names_, matches) - names_.begin();
}

void JsonFields::ignore(JsonScanner& json, std::string_view name) {
  if (ignored_.size() < kNamesRemembered && !ignored_.contains(name)) {
    ignored_.emplace(name);
    source_.warn(unknown_name_warning(json.line(), "field", name, names_));
  }
  json.skip_value();
}

void JsonFields::refuse_slip_for(std::string_view name, std::uint32_t line) const {
  for (const std::string& ignored : ignored_) {
    if (likely_meant(ignored, names_) != name) continue;
    refuse_line(line,
                fmt::format("unknown field {}; did you mean \"{}\"?", excerpt(ignored), name));
  }
}

void JsonFields::refuse_repeat(const JsonScanner& json, std::string_view name) {
  json.refuse(fmt::format("the field {} is given twice", excerpt(name)));
}

void JsonFields::refuse_missing(std::string_view name, std::uint32_t line) const {
  const std::vector<std::string_view> present(ignored_.begin(), ignored_.end());
  refuse_line(line, fmt::format("the field \"{}\" is missing{}", name, slip_hint(name, present)));
}

}  // namespace isoproof
