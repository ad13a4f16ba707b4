#include "frontend/formats/text/atoms.h"

#include <algorithm>

namespace isoproof {

bool is_null_word(std::string_view word) {
  return word.empty() || word == "\\N" || word == "None" || equals_ignoring_case(word, "null") ||
         equals_ignoring_case(word, "nil");
}

Datum interpret_word(std::string_view word) {
  if (const std::optional<Datum> number = parse_plain_integer(word)) return *number;
  return is_null_word(word) ? Datum::null() : Datum::of(word);
}

std::string_view take_word(Scanner& in) {
  const std::string_view word = in.take_while([](char c) {
    return is_letter(c) || is_digit(c) || (c & 0x80) != 0 ||
           std::string_view("_-+./'$%").find(c) != std::string_view::npos;
  });
  require_utf8(word, in.line());
  return word;
}

Datum parse_atom(Scanner& in, KeptText& kept, std::string_view what) {
  if (in.peek() == '"') return Datum::of(in.string(kept));
  const std::string_view word = take_word(in);
  if (word.empty()) in.expected(what);
  return interpret_word(word);
}

void parse_elements(Scanner& in, char close, KeptText& kept, std::vector<Datum>& elements) {
  for (in.skip_blanks(); !in.take(close); in.skip_blanks()) {
    elements.push_back(parse_atom(in, kept, "a list element, or the end of the list"));
    if (elements.back() == Datum::null()) in.refuse("a list cannot hold null");
    check_record_size(in);
    in.skip_blanks();
    if (!in.take(',')) in.take(';');
  }
}

std::string spell_atom(const Datum& datum) {
  const std::string_view text = datum.text;
  const auto is_plain = [](char c) {
    return is_letter(c) || is_digit(c) || c == '_' || c == '-' || c == '.';
  };
  const bool bare = datum.kind == Datum::Kind::text && interpret_word(text) == datum &&
                    is_letter(text[0]) && std::ranges::all_of(text, is_plain);
  return bare ? std::string(text) : to_json(datum);
}

std::string spell_name(std::string_view name) {
  return spell_atom(parse_numeral(name).value_or(Datum::of(name)));
}

std::string spell_value(const History& history, const Operation& op) {
  if (op.kind() != OpKind::read_list) return spell_atom(history.datum(op.value()));
  std::string list = "[";
  for (const ValueId element : history.elements(op.list())) {
    if (list.size() > 1) list += ',';
    list += spell_atom(history.datum(element));
  }
  return list + ']';
}

}  // namespace isoproof
