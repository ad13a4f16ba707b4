// Keys and values of any JSON type, each in the one spelling that equal ones share.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "model/datum.h"

namespace isoproof {

// Owns the few strings that are not spelt out in the input, such as those with escapes.
using KeptText = std::deque<std::string>;

// The number, exactly: 12.50 and 1.25e1 give 12.5, and 30.0 gives 30. Nothing for other text.
std::optional<std::string> canonical_number(std::string_view text);
// The same as a datum, which is an integer if it fits in 64 bits.
std::optional<Datum> number_datum(std::string_view text, KeptText& kept);

// Nothing unless all of `text` is one JSON value.
std::optional<Datum> parse_json_datum(std::string_view text, KeptText& kept);

// A datum that owns its text.
class JsonValue {
 public:
  // Throws InputError unless `json` is one value.
  explicit JsonValue(std::string_view json);

  Datum datum() const {
    const Datum plain(kind_, bits_);
    return plain.has_text() ? Datum(kind_, text_) : plain;
  }

 private:
  Datum::Kind kind_;
  std::uint64_t bits_;
  std::string text_;
};

}  // namespace isoproof
