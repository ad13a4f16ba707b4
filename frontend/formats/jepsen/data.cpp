#include "frontend/formats/jepsen/data.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <numeric>
#include <utility>
#include <vector>

#include "frontend/formats/input/charsets.h"
#include "frontend/formats/jepsen/parser.h"
#include "frontend/formats/jepsen/tagged.h"
#include "frontend/formats/text/json_grammar.h"

namespace isoproof::jepsen {
namespace {

using Kind = Element::Kind;

template <typename Number, typename... Base>
std::optional<Number> parse(std::string_view text, Base... base) {
  Number number{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number, base...);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return number;
}

bool take_one_of(std::string_view& text, std::string_view characters) {
  if (text.empty() || std::ranges::count(characters, text[0]) == 0) return false;
  text.remove_prefix(1);
  return true;
}

bool take_digits(std::string_view& text) {
  const std::size_t count = std::ranges::find_if_not(text, is_digit) - text.begin();
  text.remove_prefix(count);
  return count > 0;
}

// An integer of any size without its '+' or 'N', or nothing. EDN forbids leading zeros, which
// Clojure would take for octal.
std::string_view integer_text(std::string_view token) {
  if (token.ends_with('N')) token.remove_suffix(1);
  std::string_view digits = token;
  take_one_of(digits, "+-");
  if (digits == "0") return digits;
  if (digits.starts_with('0') || !take_digits(digits) || !digits.empty()) return {};
  return token.substr(token.starts_with('+') ? 1 : 0);
}

// The code unit of the \uXXXX that `text` starts with.
std::optional<std::uint32_t> code_unit(std::string_view text) {
  if (!text.starts_with("\\u") || text.size() < 6) return std::nullopt;
  return parse<std::uint32_t>(text.substr(2, 4), 16);
}

// Decodes the escape that `text` starts with, and returns its length.
std::size_t append_escape(std::string& out, std::string_view text) {
  constexpr std::string_view kLetters = "tnrbf\\\"/";
  if (const std::size_t place = kLetters.find(text[1]); place != std::string_view::npos) {
    out += "\t\n\r\b\f\\\"/"[place];
    return 2;
  }
  const auto high = code_unit(text);
  if (!high) throw BadOperation("a string has the bad escape " + excerpt(text.substr(0, 6)));
  const auto low = code_unit(text.substr(6));
  const bool paired = *high >> 10 == 0x36 && low && *low >> 10 == 0x37;
  append_utf8(out, paired ? 0x10000 + ((*high & 0x3ff) << 10 | (*low & 0x3ff)) : *high);
  return paired ? 12 : 6;
}

std::string unescaped(std::string_view text) {
  std::string out;
  for (std::size_t at = 0; at < text.size();) {
    if (text[at] == '\\') {
      at += append_escape(out, text.substr(at));
    } else {
      out += text[at++];
    }
  }
  return out;
}

std::string canonical_string(std::string_view text) {
  std::string out = "\"";
  for (const char c : unescaped(text)) {
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  return out + '"';
}

std::string canonical_character(std::string_view token) {
  constexpr std::array<std::pair<std::string_view, char>, 6> kNames{{{"\\newline", '\n'},
                                                                     {"\\return", '\r'},
                                                                     {"\\space", ' '},
                                                                     {"\\tab", '\t'},
                                                                     {"\\formfeed", '\f'},
                                                                     {"\\backspace", '\b'}}};
  std::string out(token);
  if (const auto code = code_unit(token); code && token.size() == 6) {
    out = "\\";
    append_utf8(out, *code);
  }
  for (const auto& [name, character] : kNames) {
    if (out.size() == 2 && out[1] == character) return std::string(name);
  }
  return out;
}

std::optional<std::string> canonical_ratio(std::string_view token, std::size_t slash) {
  const std::string_view above = integer_text(token.substr(0, slash));
  const std::string_view below = integer_text(token.substr(slash + 1));
  if (above.empty() || below.empty() || below == "0" || below[0] == '-') return std::nullopt;
  const auto numerator = parse<std::int32_t>(above);
  const auto denominator = parse<std::int32_t>(below);
  // Clojure prints a ratio in its lowest terms, so only those typed by a person need reducing.
  if (!numerator || !denominator) return fmt::format("{}/{}", above, below);
  const auto common = std::gcd<std::int64_t, std::int64_t>(*numerator, *denominator);
  if (common == *denominator) return std::to_string(*numerator / common);
  return fmt::format("{}/{}", *numerator / common, *denominator / common);
}

std::optional<std::string> canonical_edn_number(std::string_view token) {
  if (const std::string_view whole = integer_text(token); !whole.empty()) return std::string(whole);
  if (const std::size_t slash = token.find('/'); slash != std::string_view::npos) {
    return canonical_ratio(token, slash);
  }
  take_one_of(token, "+");
  if (const std::string_view digits = token.substr(0, token.size() - 1);
      token.ends_with('M') && is_decimal_number(digits)) {
    // As in Clojure, 1.50M equals 1.5M.
    const std::optional<std::string> exact = canonical_number(digits);
    return exact ? std::optional(*exact + 'M') : std::nullopt;
  }
  if (!is_decimal_number(token) || token.find_first_of(".eE") == std::string_view::npos) return {};
  // A double's usual spelling, unless that would lose digits.
  const auto number = parse<double>(token);
  const std::optional<std::string> exact = canonical_number(token);
  if (!exact) return std::nullopt;
  std::string text = fmt::format("{}", number.value_or(0) == 0 ? 0.0 : *number);
  if (canonical_number(text) != exact) text = *exact;
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string canonical_token(std::string_view token) {
  if (token[0] == '\\') return canonical_character(token);
  if (token.starts_with(kPrintedObject)) {
    throw BadOperation(excerpt(token) +
                       " is a Java object, whose print does not tell what it equals; record its "
                       "contents, or leave it out with --value-shape");
  }
  std::string_view unsigned_part = token;
  take_one_of(unsigned_part, "+-");
  if (!take_digits(unsigned_part)) return std::string(token);
  if (auto number = canonical_edn_number(token)) return *std::move(number);
  throw BadOperation(excerpt(token) + " is not a number that EDN allows");
}

// Of a map's key. `space` is that of #:space{...}, or empty.
std::string canonical_in(std::string_view space, const Element& key) {
  const bool is_symbol = key.kind == Kind::token && is_letter(key.text()[0]) &&
                         key.text() != "true" && key.text() != "false";
  if (space.empty() || (!is_symbol && key.kind != Kind::keyword)) return canonical(key);
  return (is_symbol ? "" : ":") + in_namespace(space, key.text());
}

// The order of a set's members, or of a map's entries, means nothing.
std::string canonical_members(const Element& collection, std::string_view space = {}) {
  const bool is_map = collection.kind == Kind::map;
  if (is_map && collection.number() % 2 != 0) throw BadOperation("a map's last key has no value");
  std::vector<std::string> parts;
  std::size_t place = 0;
  for (const Element& member : collection) {
    if (is_map && place++ % 2 == 1) {
      parts.back() += ' ' + canonical(member);
    } else {
      parts.push_back(canonical_in(space, member));
    }
  }
  if (!collection.is_sequence()) std::ranges::sort(parts);
  std::string out;
  for (const std::string& part : parts) out.append(out.empty() ? "" : " ").append(part);
  return out;
}

std::string canonical_tagged(std::string_view tag, const Element& inner) {
  if (tag.starts_with("#:") && inner.kind == Kind::map)
    return '{' + canonical_members(inner, tag.substr(2)) + '}';
  std::string text = canonical(inner);
  if (tag == "#uuid") {
    for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  } else if (tag == "#inst" && inner.kind == Kind::string) {
    if (const auto instant = canonical_instant(inner.text())) text = '"' + *instant + '"';
  }
  return fmt::format("{} {}", tag, text);
}

std::optional<Datum> integer_datum(std::string_view text) {
  if (const auto number = parse<std::int64_t>(text)) return Datum::of(*number);
  if (const auto number = parse<std::uint64_t>(text)) return Datum::of_unsigned(*number);
  return std::nullopt;
}

Datum text_datum(std::string_view text) {
  if (!is_utf8(text)) throw BadOperation(excerpt(text) + " is not valid UTF-8");
  return Datum::of(text);
}

}  // namespace

bool is_decimal_number(std::string_view text) {
  take_one_of(text, "-");
  if (!take_digits(text)) return false;
  if (take_one_of(text, ".")) take_digits(text);
  if (!take_one_of(text, "eE")) return text.empty();
  take_one_of(text, "+-");
  return take_digits(text) && text.empty();
}

std::optional<std::int64_t> as_integer(const Element& element) {
  if (element.kind == Kind::integer) return element.number();
  if (element.kind != Kind::token) return std::nullopt;
  return parse<std::int64_t>(integer_text(element.text()));
}

std::string canonical(const Element& element) {
  switch (element.kind) {
    case Kind::integer:
      return std::to_string(element.number());
    case Kind::string:
      return canonical_string(element.text());
    case Kind::keyword:
      return ':' + std::string(element.text());
    case Kind::token:
      return canonical_token(element.text());
    case Kind::tagged:
      return canonical_tagged(element.text(), element[0]);
    case Kind::sequence:
      return '[' + canonical_members(element) + ']';
    case Kind::map:
      return '{' + canonical_members(element) + '}';
    case Kind::set:
      return "#{" + canonical_members(element) + '}';
    case Kind::nil:
      break;
  }
  return "nil";
}

std::string spelling(const Element& element) try {
  return canonical(element);
} catch (const BadOperation&) {
  std::string atoms;
  for (const Element& node : std::span(&element, element.extent())) {
    if (node.is_collection()) continue;
    atoms.append(atoms.empty() ? "" : " ")
        .append(node.kind == Kind::integer ? std::to_string(node.number())
                                           : std::string(node.text()));
  }
  return atoms;
}

std::string quoted(const Element& element) { return excerpt(spelling(element)); }

void Speller::meet(Kind kind) {
  if (!only_kind_) only_kind_ = kind;
  if (kind == *only_kind_ || mixed_) return;
  mixed_ = true;
  throw ReadAgain{};
}

Datum Speller::keep(std::string text) { return text_datum(*texts_.insert(std::move(text)).first); }

Datum Speller::other(const Element& element) {
  if (element.is_nil()) return Datum::null();
  if (const auto number = as_integer(element)) return Datum::of(*number);
  if (element.is_name()) {
    meet(element.kind);
    if (mixed_) return keep(canonical(element));
    const bool escaped = element.text().find('\\') != std::string_view::npos;
    return escaped ? keep(unescaped(element.text())) : text_datum(element.text());
  }
  std::string text = canonical(element);
  if (const auto number = integer_datum(text)) return *number;
  meet(Kind::token);
  return keep(std::move(text));
}

Datum Speller::array(const Element& sequence) {
  std::vector<Datum> items;
  for (const Element& item : sequence) items.push_back(list_element(item));
  return Datum::of_json(*texts_.insert(json_array(items)).first);
}

Datum Speller::pair(const Datum& outer, const Datum& inner) {
  return Datum::of_json(*texts_.insert(json_array(std::array{outer, inner})).first);
}

Datum Speller::spelling_of(const Datum& json) {
  if (!json.has_text()) return json;
  const std::string text(json.text());
  std::vector<std::string> spellings{text, text + 'M'};
  if (json.kind == Datum::Kind::text) {
    if (!mixed_) return json;
    spellings = {json_string(text), ':' + text, text};
  } else if (text[0] == '{') {
    // Its names may be strings or keywords in the file.
    spellings = {to_edn(json), to_edn(json, true)};
  }
  const auto known =
      std::ranges::find_if(spellings, [&](const auto& each) { return texts_.contains(each); });
  return json.is_array() ? json : keep(known != spellings.end() ? *known : spellings[0]);
}

std::string to_edn(const Datum& datum, bool with_keywords) {
  if (datum.kind != Datum::Kind::json)
    return datum.kind == Datum::Kind::null ? "nil" : to_json(datum);
  std::string edn;
  for (std::string_view rest = datum.text(); !rest.empty();) {
    const std::size_t length = rest[0] == '"' ? json_string_length(rest.substr(1)) + 2
                                              : std::max<std::size_t>(json_literal_length(rest), 1);
    const std::string_view token = rest.substr(0, length);
    rest.remove_prefix(length);
    if (with_keywords && rest.starts_with(':')) {
      edn.append(":").append(token.substr(1, length - 2));
    } else if (token == "," || token == ":" || token == "null") {
      edn += token == "null" ? "nil" : " ";
    } else {
      const bool is_fraction =
          is_decimal_number(token) && token.find_first_of(".e") != std::string::npos;
      edn.append(token).append(is_fraction ? "M" : "");
    }
  }
  return edn;
}

std::string Speller::name(const Element& element) {
  if (!element.is_name()) meet(Kind::token);
  return to_string(datum(element));
}

}  // namespace isoproof::jepsen
