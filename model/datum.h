#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace isoproof {

// A key or a value as the user wrote it. Text is borrowed. The integer 1 and the text "1" differ.
// It fits in two registers, since readers pass hundreds of millions of them.
class Datum {
 public:
  enum class Kind : std::uint8_t {
    null,
    integer,        // bits() is an int64
    large_integer,  // bits() is a uint64 above the int64 range
    text,
    version,  // Cobra's stand-in for a value
    json,     // any other JSON, in the one spelling that equal values share
  };
  struct Version {
    std::uint64_t writer;
    std::uint64_t write_id;
    bool operator==(const Version&) const = default;
  };

  constexpr Datum() = default;
  static Datum null() { return {}; }
  static Datum of(std::int64_t number) {
    return {Kind::integer, static_cast<std::uint64_t>(number)};
  }
  static Datum of(std::string_view text) { return {Kind::text, text}; }
  static Datum of_unsigned(std::uint64_t number) {
    return {number >> 63 == 0 ? Kind::integer : Kind::large_integer, number};
  }
  // It is borrowed like text.
  static Datum of(const Version& version) {
    return {Kind::version, reinterpret_cast<std::uintptr_t>(&version)};
  }
  static Datum of_json(std::string_view canonical) { return {Kind::json, canonical}; }
  // For those who keep a datum in parts.
  Datum(Kind own_kind, std::uint64_t bits) : word_(bits), kind(own_kind) {}
  Datum(Kind own_kind, std::string_view text)
      : word_(reinterpret_cast<std::uintptr_t>(text.data())),
        size_(static_cast<std::uint32_t>(text.size())),
        kind(own_kind) {}

  // Whether it borrows nothing.
  bool is_plain() const { return kind <= Kind::large_integer; }
  bool has_text() const { return kind == Kind::text || kind == Kind::json; }
  bool is_array() const { return kind == Kind::json && text().starts_with('['); }

  // Zero unless it is an integer.
  std::uint64_t bits() const { return is_plain() ? word_ : 0; }
  // Empty unless it has text.
  std::string_view text() const {
    return size_ == 0 ? "" : std::string_view(borrowed<char>(), size_);
  }
  // Zeros unless it is a version.
  Version version() const { return kind == Kind::version ? *borrowed<Version>() : Version{}; }

  bool operator==(const Datum& other) const {
    if (kind != other.kind) return false;
    if (is_plain()) return word_ == other.word_;
    return has_text() ? text() == other.text() : version() == other.version();
  }

 private:
  template <typename T>
  const T* borrowed() const {
    return reinterpret_cast<const T*>(word_);  // NOLINT(performance-no-int-to-ptr)
  }

  std::uint64_t word_ = 0;
  std::uint32_t size_ = 0;

 public:
  Kind kind = Kind::null;
};

// Raw text, without quotes or escapes. A version reads "writer:write-id", in hexadecimal.
std::string to_string(const Datum& datum);

// As the native format writes it. A version is a string.
std::string to_json(const Datum& datum);

// The text of the array that has these items.
std::string json_array(std::span<const Datum> items);

}  // namespace isoproof
