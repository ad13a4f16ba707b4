// JSON, an operation at a time. It shares its grammar with JsonScanner, and its elements, errors
// and cuts with the parser of EDN.
#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/parser.h"
#include "frontend/formats/text/json_grammar.h"

namespace isoproof::jepsen {
namespace {

using Kind = Element::Kind;

// A member template's `kBuild` says whether elements are added to the record or only skipped.
class JsonParser final : public Parser {
 public:
  using Parser::Parser;

  // For each_json_member(). Space is skipped before a token, as the input may end after one.
  using Parser::peek;
  bool take_token(char c) {
    if (peek_past_blank() != c) return false;
    ++at_;
    return true;
  }
  [[noreturn]] void expected(std::string_view what) const { refuse_expected(what); }

 private:
  void skip_between_operations() override {
    while (!at_end() && (is_json_space(*at_) || *at_ == ',')) ++at_;
  }

  char closer_of_sequence(char c) const override { return c == '[' ? ']' : 0; }

  void read_fields() override {
    each_json_member(*this, '}', [&] {
      if (begin_field(member_name())) return element<true>(0);
      peek_past_blank();
      const char* const start = at_;
      element<false>(0);
      end_skipped_field(start);
    });
  }

  char peek_past_blank() {
    while (is_json_space(peek())) ++at_;
    return *at_;
  }

  std::string_view member_name() {
    if (peek_past_blank() != '"') refuse_expected("a field's name in quotes");
    const std::string_view name = string();
    if (!take_token(':')) refuse_expected("':'");
    return name;
  }

  std::string_view string() {
    const char* const start = at_ + 1;
    const char* const stop = start + json_string_length({start, end_});
    if (stop != end_ && *stop == '"') {
      at_ = stop + 1;
      return {start, stop};
    }
    // If no later line has a quote either, the input was cut.
    at_ = scan_string().data();
    refuse("a string is not closed on its line");
  }

  template <bool kBuild>
  void element(std::size_t depth) {
    const char c = peek_past_blank();
    if (kBuild && take_small_integer()) return;
    if (c == '[' || c == '{') return collection<kBuild>(depth + 1);
    const std::string_view text = c == '"' ? string() : literal<kBuild>();
    if (kBuild) add(c == '"' ? Kind::string : c == 'n' ? Kind::nil : Kind::token, text);
  }

  template <bool kBuild>
  void collection(std::size_t depth) {
    if (json_nests_too_deep(depth)) refuse_depth();
    const bool is_map = *at_++ == '{';
    const std::size_t place = kBuild ? open() : 0;
    const std::size_t count = each_json_member(*this, is_map ? '}' : ']', [&] {
      if (is_map) {
        const std::string_view name = member_name();
        if (kBuild) add(Kind::string, name);
      }
      element<kBuild>(depth);
    });
    if (kBuild)
      close(place, is_map ? Kind::map : Kind::sequence,
            static_cast<std::int64_t>(is_map ? 2 * count : count));
  }

  template <bool kBuild>
  std::string_view literal() {
    const char* const start = at_;
    at_ += json_literal_length({start, end_});
    const std::string_view text = text_since(start);
    // What clings to it is either a mistake, or a word that a cut left unfinished.
    while (is_letter(peek()) || is_in_number(*at_)) ++at_;
    const bool is_whole = !text.empty() && at_ == start + text.size();
    if (is_whole && (!kBuild || json_word_length(text) > 0 || is_decimal_number(text))) return text;
    at_ = start;
    refuse_expected("a JSON value");
  }
};

}  // namespace

std::unique_ptr<Parser> make_json_parser(Source& source) {
  return std::make_unique<JsonParser>(source);
}

}  // namespace isoproof::jepsen
