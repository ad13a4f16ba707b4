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

void JsonFields::refuse_repeat(const JsonScanner& json, std::string_view name) {
  json.refuse(fmt::format("the field {} is given twice", excerpt(name)));
}

std::string JsonFields::missing(std::string_view name) const {
  const auto slip = std::ranges::find_if(
      ignored_, [&](const std::string& other) { return likely_meant(other, names_) == name; });
  return fmt::format(
      "the field \"{}\" is missing{}", name,
      slip == ignored_.end() ? "" : fmt::format("; is {} a misspelling of it?", excerpt(*slip)));
}

}  // namespace isoproof
