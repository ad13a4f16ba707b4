// Pulls JSON apart in one pass. A tree parser would not do: fractional times must keep every digit,
// errors need their line, a cut file must be told from a broken one, and a file may be one array of
// many gigabytes.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/formats/text/json_grammar.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof {

// Each method starts at a token, and skips the space after what it takes.
class JsonScanner : public Scanner {
 public:
  using Scanner::Scanner;

  // Where strings with escapes go. It must be set before the first string.
  void keep_text_in(KeptText& kept) { kept_ = &kept; }

  bool take_token(char c) {
    if (!take(c)) return false;
    skip_space();
    return true;
  }
  void expect(char c, std::string_view what) {
    if (!take_token(c)) expected(what);
  }
  // Ends an array or object whose members were taken one by one.
  void expect_closer(char closer, std::string_view what) {
    take_token(',');
    expect(closer, what);
  }
  bool take_null() {
    if (peek() != 'n' || !take("null")) return false;
    skip_space();
    return true;
  }

  std::string_view text(std::string_view what) {
    if (peek() != '"') expected(what);
    const std::string_view result = string(*kept_, is_verbatim_in_json_string);
    skip_space();
    return result;
  }
  // Any JSON but null.
  Datum datum(std::string_view what, std::size_t depth = 0) {
    if (peek() == '"') return Datum::of(text(what));
    const std::optional<std::int64_t> number = short_integer();
    const Datum result = number ? Datum::of(*number) : unusual_datum(what, depth);
    skip_space();
    return result;
  }
  Datum value(std::string_view what, std::size_t depth = 0) {
    return take_null() ? Datum::null() : datum(what, depth);
  }
  // The first integer that was written as a float, with more digits than a double holds.
  struct RoundedNumber {
    std::string text;
    std::uint32_t line;
  };
  const std::optional<RoundedNumber>& rounded_number() const { return rounded_; }
  // A string, or a number as it is spelt.
  std::string_view spelling(std::string_view what);
  bool boolean();
  void skip_value(std::size_t depth = 0);

  // Calls `item()` at each item of an array.
  template <typename Item>
  void each_item(std::string_view what, const Item& item) {
    expect('[', what);
    each_json_member(*this, ']', item);
  }

  // Calls `field(name)` at the value of each field of an object.
  template <typename Field>
  void each_field(std::string_view what, const Field& field) {
    expect('{', what);
    each_json_member(*this, '}', [&] {
      const std::string_view name = text(kFieldName);
      expect(':', "':'");
      field(name);
    });
  }

 private:
  static constexpr std::string_view kFieldName = "a field's name in double quotes";

  Datum unusual_datum(std::string_view what, std::size_t depth);
  Datum number(std::string_view what);
  std::string array_text(std::size_t depth);
  std::string object_text(std::size_t depth);
  void check_depth(std::size_t depth) const;
  void skip_collection(std::size_t depth);
  void skip_string(std::string_view what);

  KeptText* kept_ = nullptr;
  std::optional<RoundedNumber> rounded_;
};

// The start of some JSON: how many arrays open before its first object, and that object's fields.
struct JsonOutline {
  bool is_json = false;
  std::size_t arrays = 0;
  struct Field {
    std::string name;
    // Empty unless the value is a string.
    std::string text;
  };
  std::vector<Field> fields;
  // The offset after that object, or zero if the head does not hold it whole.
  std::size_t end = 0;

  bool has(std::string_view field) const;
  // Whether the object is an operation of Jepsen's, whatever other fields it has.
  bool is_jepsen_operation() const;
};
JsonOutline outline_json(std::string_view head);

// Goes to the next object of JSON Lines, or of one array. False if there is none. `in_array` is
// kept between calls.
inline bool find_json_record(JsonScanner& json, bool& in_array) {
  while (json.skip_to_content()) {
    json.start_record();
    if (json.take(in_array ? ']' : '[')) {
      in_array = !in_array;
    } else if (!json.take(',')) {
      return true;
    }
  }
  if (in_array) json.expected("']'");
  return false;
}

class Source;
void warn_of_rounded_number(const JsonScanner& json, Source& source);

}  // namespace isoproof
