#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace isoproof {

// A key or a value as the user wrote it. Text is borrowed. The integer 1 and the text "1" differ.
struct Datum {
  enum class Kind : std::uint8_t {
    null,
    integer,        // `bits` is an int64
    large_integer,  // `bits` is a uint64 above the int64 range
    text,
    version,  // Cobra's stand-in for a value: `bits` is the writer, `write_id` its write
    json,     // any other JSON, in the one spelling that equal values share
  };
  Kind kind = Kind::null;
  std::uint64_t bits = 0;
  std::uint64_t write_id = 0;
  std::string_view text;

  static Datum null() { return {}; }
  static Datum of(std::int64_t number) {
    return {Kind::integer, static_cast<std::uint64_t>(number)};
  }
  static Datum of(std::string_view text) { return {Kind::text, 0, 0, text}; }
  static Datum of_unsigned(std::uint64_t number) {
    return {number >> 63 == 0 ? Kind::integer : Kind::large_integer, number};
  }
  static Datum of_version(std::uint64_t writer, std::uint64_t write_id) {
    return {Kind::version, writer, write_id};
  }

  static Datum of_json(std::string_view canonical) { return {Kind::json, 0, 0, canonical}; }

  bool has_text() const { return kind == Kind::text || kind == Kind::json; }
  bool is_array() const { return kind == Kind::json && text.starts_with('['); }

  bool operator==(const Datum&) const = default;
};

// Raw text, without quotes or escapes. A version reads "writer:write-id", in hexadecimal.
std::string to_string(const Datum& datum);

// As the native format writes it. A version is a string.
std::string to_json(const Datum& datum);

// The text of the array that has these items.
std::string json_array(std::span<const Datum> items);

}  // namespace isoproof
