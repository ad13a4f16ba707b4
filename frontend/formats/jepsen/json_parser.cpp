// JSON, an operation at a time. A history is often one array of gigabytes, perhaps cut short, which
// simdjson could only index whole or refuse.
#include <fmt/core.h>

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/parser.h"

namespace isoproof::jepsen {
namespace {

using Kind = Element::Kind;

bool is_blank(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

bool is_in_literal(char c) {
  const bool letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  return letter || is_digit(c) || c == '-' || c == '+' || c == '.';
}

// Python and others write the last three for floats that JSON lacks.
bool is_literal(std::string_view text) {
  return is_decimal_number(text) || text == "true" || text == "false" || text == "NaN" ||
         text == "Infinity" || text == "-Infinity";
}

// A member template's `kBuild` says whether elements are added to the record or only skipped.
class JsonParser final : public Parser {
 public:
  using Parser::Parser;

 private:
  void skip_between_operations() override {
    while (!at_end() && (is_blank(*at_) || *at_ == ',')) ++at_;
  }

  char closer_of_sequence(char c) const override { return c == '[' ? ']' : 0; }

  void read_fields() override {
    members('}', [&] { begin_field(member_name()) ? element<true>(1) : element<false>(1); });
  }

  char peek_past_blank() {
    while (is_blank(peek())) ++at_;
    return *at_;
  }

  // Reads from just after the opening bracket, and returns the count.
  template <typename ReadMember>
  std::int64_t members(char closer, const ReadMember& read_member) {
    std::int64_t count = 0;
    for (; peek_past_blank() != closer; ++count) {
      if (count > 0) {
        if (*at_ != ',') refuse_expected(fmt::format("',' or '{}'", closer));
        ++at_;
      }
      read_member();
    }
    ++at_;
    return count;
  }

  std::string_view member_name() {
    if (peek_past_blank() != '"') refuse_expected("a field's name in quotes");
    const std::string_view name = string();
    if (peek_past_blank() != ':') refuse_expected("':'");
    ++at_;
    return name;
  }

  std::string_view string() {
    const std::string_view text = scan_string();
    if (text.find('\n') == std::string_view::npos) return text;
    at_ = text.data();
    refuse("a string is not closed on its line");
  }

  template <bool kBuild>
  void element(std::size_t depth) {
    const char c = peek_past_blank();
    if (kBuild && take_small_integer()) return;
    if (c == '[' || c == '{') return collection<kBuild>(depth + 1);
    const std::string_view text = c == '"' ? string() : literal();
    if (kBuild) add(c == '"' ? Kind::string : c == 'n' ? Kind::nil : Kind::token, text);
  }

  template <bool kBuild>
  void collection(std::size_t depth) {
    check_depth(depth);
    const bool is_map = *at_++ == '{';
    const std::size_t place = kBuild ? open(is_map ? Kind::map : Kind::sequence) : 0;
    const std::int64_t count = members(is_map ? '}' : ']', [&] {
      if (is_map) {
        const std::string_view name = member_name();
        if (kBuild) add(Kind::string, name);
      }
      element<kBuild>(depth);
    });
    if (kBuild) close(place, is_map ? 2 * count : count);
  }

  std::string_view literal() {
    const char* const start = at_;
    while (is_in_literal(peek())) ++at_;
    const std::string_view text = text_since(start);
    if (text == "null" || is_literal(text)) return text;
    at_ = start;
    refuse_expected("a JSON value");
  }
};

}  // namespace

std::unique_ptr<Parser> make_json_parser(Source& source) {
  return std::make_unique<JsonParser>(source);
}

}  // namespace isoproof::jepsen
