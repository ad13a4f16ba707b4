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
  // A string or an integer.
  Datum datum(std::string_view what) {
    if (peek() == '"') return Datum::of(text(what));
    const Datum result = integer(what);
    skip_space();
    return result;
  }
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

  void skip_collection(std::size_t depth);
  void skip_string(std::string_view what);

  KeptText* kept_ = nullptr;
};

// The start of some JSON: how many arrays open before its first object, and that object's fields.
struct JsonOutline {
  bool is_json = false;
  std::size_t arrays = 0;
  std::vector<std::string> fields;

  bool has(std::string_view field) const;
};
JsonOutline outline_json(std::string_view head);

}  // namespace isoproof
