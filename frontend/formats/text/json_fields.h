// JSON objects whose fields are known beforehand.
#pragma once

#include <algorithm>
#include <bit>
#include <set>
#include <span>
#include <string>
#include <string_view>

#include "frontend/formats/reader.h"
#include "frontend/formats/text/json_scanner.h"

namespace isoproof {

struct FieldSet {
  unsigned bits = 0;

  template <typename Field>
  bool has(Field field) const {
    return (bits >> static_cast<unsigned>(field) & 1) != 0;
  }
  int size() const { return std::popcount(bits); }
};

// Matches names in any letter case, refuses a field given twice, and warns once of each other name.
class JsonFields {
 public:
  // `names` are in the order of the caller's enum.
  JsonFields(Source& source, std::span<const std::string_view> names)
      : source_(source), names_(names) {}
  // Does not warn again of what `other` has.
  JsonFields(Source& source, const JsonFields& other)
      : source_(source), names_(other.names_), ignored_(other.ignored_) {}

  // Calls `read(field)` at the value of each known field, and returns those that it saw.
  template <typename Field, typename Read>
  FieldSet read_object(JsonScanner& json, std::string_view what, const Read& read) {
    FieldSet seen;
    json.each_field(what, [&](std::string_view name) {
      const std::size_t field = find(name);
      if (field == names_.size()) return ignore(json, name);
      if (seen.has(field)) refuse_repeat(json, name);
      seen.bits |= 1U << field;
      read(static_cast<Field>(field));
    });
    return seen;
  }

  // Refuses the object on `line` unless it had this field.
  template <typename Field>
  void require(FieldSet seen, Field field, std::uint32_t line) const {
    if (!seen.has(field)) refuse_missing(names_[static_cast<std::size_t>(field)], line);
  }

  // Refuses the object on `line` if a field that was ignored looks like a slip for `name`.
  void refuse_slip_for(std::string_view name, std::uint32_t line) const;

  // Skips a field's value, and warns the first time.
  void ignore(JsonScanner& json, std::string_view name);

 private:
  std::size_t find(std::string_view name) const {
    for (std::size_t field = 0; field < names_.size(); ++field) {
      // The names are too short for a call to memcmp() to pay.
      if (std::ranges::equal(names_[field], name, std::equal_to<>())) return field;
    }
    return find_loosely(name);
  }
  std::size_t find_loosely(std::string_view name) const;
  [[noreturn]] void refuse_missing(std::string_view name, std::uint32_t line) const;
  [[noreturn]] static void refuse_repeat(const JsonScanner& json, std::string_view name);

  Source& source_;
  std::span<const std::string_view> names_;
  std::set<std::string, std::less<>> ignored_;
};

}  // namespace isoproof
