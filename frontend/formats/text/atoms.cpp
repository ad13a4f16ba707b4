#include "frontend/formats/text/atoms.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/text/json_scanner.h"
#include "frontend/formats/text/queries.h"

namespace isoproof {
namespace {

Datum parse_json(Scanner& in, KeptText& kept, std::string_view what) {
  const bool in_backticks = in.take('`');
  // It gets the line alone, as JSON would take line ends for space.
  JsonScanner json(in.rest().substr(0, in.rest().find('\n')), in.line());
  json.keep_text_in(kept);
  json.skip_space();
  const Datum datum = json.value(what);
  in.skip(json.offset());
  if (in_backticks && !in.take('`')) in.expected("the backtick that ends the JSON");
  return datum;
}

// Escapes what would start a cell, or a formula, if the text were split within its strings.
std::string without_formulas(std::string_view json) {
  std::string out;
  bool in_string = false;
  for (std::size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    const bool starts_formula = in_string &&
                                std::string_view("=+-@").find(c) != std::string::npos &&
                                std::string_view(",| ").find(json[i - 1]) != std::string::npos;
    if (c == ';' || starts_formula) {
      out += fmt::format("\\u{:04x}", static_cast<int>(c));
      continue;
    }
    out += c;
    if (c == '\\') out += json[++i];
    if (c == '"') in_string = !in_string;
  }
  return out;
}

// Digits without a zero in front, and perhaps a fraction.
bool is_plain_decimal(std::string_view text) {
  Scanner in(text);
  if (!in.take('0') && in.take_while(is_digit).empty()) return false;
  return in.at_end() || (in.take('.') && !in.take_while(is_digit).empty() && in.at_end());
}

}  // namespace

bool is_null_word(std::string_view word) {
  return word.empty() || word == "\\N" || word == "None" || equals_ignoring_case(word, "null") ||
         equals_ignoring_case(word, "nil");
}

Datum interpret_word(std::string_view word) {
  if (const std::optional<Datum> number = parse_plain_integer(word)) return *number;
  if (is_null_word(word)) return Datum::null();
  // A typeset minus, as in text that was copied from a paper.
  if (constexpr std::string_view kMinus = "−"; word.starts_with(kMinus)) {
    const std::optional<Datum> number =
        parse_plain_integer(std::string("-").append(word.substr(kMinus.size())));
    if (number) return *number;
  }
  const bool has_idle_sign =
      word[0] == '+' || (word[0] == '-' && word.find_first_not_of("0.", 1) == word.npos);
  if (has_idle_sign && is_plain_decimal(word.substr(1))) return interpret_word(word.substr(1));
  const bool is_json_number = is_huge_integer(word) && canonical_number(word) == word;
  return is_json_number ? Datum::of_json(word) : Datum::of(word);
}

Datum initial_as_word(const Source& source) {
  const Datum value = source.initial_or();
  const bool is_word =
      value.kind == Datum::Kind::json && !value.is_array() && value.text()[0] != '{';
  return is_word ? interpret_word(value.text()) : value;
}

void warn_if_formula(const Datum& key, const Datum& value, std::uint32_t line, Source& source) {
  if (value.kind != Datum::Kind::text) return;
  Scanner in(value.text());
  const std::string_view name =
      in.take_while([](char c) { return is_letter(c) || is_digit(c) || c == '_'; });
  const bool is_spaced = in.take(' ');
  // Names such as user-1 are ordinary values.
  if (name.empty() || !(in.take('+') || in.take('*') || (is_spaced && in.take('-')))) return;
  in.take(' ');
  if (!is_plain_decimal(in.rest()) || (name != key.text() && !is_one_of(name, "value val v")))
    return;
  source.warn_once(line,
                   "the value written looks like a formula, and is taken for text; give the value "
                   "that the key got");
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
  if (in.peek() == '`' || in.peek() == '[' || in.peek() == '{') return parse_json(in, kept, what);
  const std::string_view word = take_word(in);
  if (word.empty()) in.expected(what);
  return interpret_word(word);
}

void parse_elements(Scanner& in, char close, KeptText& kept, std::vector<Datum>& elements,
                    const std::function<Datum(const Datum&)>& nested) {
  for (in.skip_blanks(); !in.take(close); in.skip_blanks()) {
    const bool is_nested = nested && (in.peek() == '[' || in.peek() == '{');
    const Datum element = parse_atom(in, kept, "a list element, or the end of the list");
    elements.push_back(is_nested ? nested(element) : element);
    check_record_size(in);
    in.skip_blanks();
    if (!in.take(',')) in.take(';');
  }
}

std::string spell_atom(const Datum& datum) {
  const std::string_view text = datum.text();
  const auto is_plain = [](char c) {
    return is_letter(c) || is_digit(c) || c == '_' || c == '-' || c == '.';
  };
  const bool bare = datum.kind == Datum::Kind::text && interpret_word(text) == datum &&
                    is_letter(text[0]) && std::ranges::all_of(text, is_plain);
  if (bare) return std::string(text);
  const std::string json = without_formulas(to_json(datum));
  return datum.kind == Datum::Kind::json ? fmt::format("`{}`", json) : json;
}

std::string spell_name(std::string_view name) {
  return spell_atom(parse_numeral(name).value_or(Datum::of(name)));
}

std::string spell_key(const History& history, OpId o) {
  const Operation& op = history.op(o);
  return op.is_scan() ? spell_query(history.standalone_query(o))
                      : spell_atom(history.datum(op.key()));
}

std::string spell_value(const History& history, OpId o) {
  const Operation& op = history.op(o);
  if (op.is_scan()) return spell_rows(history, o);
  if (!op.reads_list()) return spell_atom(history.datum(history.named_value(op)));
  std::string list = "[";
  for (const ValueId element : history.elements(op.list())) {
    if (list.size() > 1) list += ',';
    list += spell_atom(history.datum(element));
  }
  return list + ']';
}

}  // namespace isoproof
