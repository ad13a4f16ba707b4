#include "model/query.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "support/text.h"

namespace isoproof {
namespace {

// A number as 0.`digits` times ten to the `magnitude`.
struct Scientific {
  bool is_negative = false;
  std::int64_t magnitude = 0;
  std::string digits;

  explicit Scientific(const Datum& number) {
    std::string text = to_string(number);
    is_negative = text[0] == '-';
    if (const std::size_t e = text.find('e'); e != std::string::npos) {
      std::from_chars(text.data() + e + 1, text.data() + text.size(), magnitude);
      text.resize(e);
    }
    text.erase(0, is_negative ? 1 : 0);
    magnitude += static_cast<std::int64_t>(std::min(text.find('.'), text.size()));
    std::erase(text, '.');
    const std::size_t zeros = std::min(text.find_first_not_of('0'), text.size());
    magnitude -= static_cast<std::int64_t>(zeros);
    digits = text.substr(zeros, text.find_last_not_of('0') + 1 - zeros);
  }

  int sign() const { return digits.empty() ? 0 : is_negative ? -1 : 1; }
};

std::strong_ordering compare_numbers(const Datum& a, const Datum& b) {
  const Scientific x(a);
  const Scientific y(b);
  if (x.sign() != y.sign() || x.sign() == 0) return x.sign() <=> y.sign();
  const std::strong_ordering size =
      x.magnitude != y.magnitude ? x.magnitude <=> y.magnitude : x.digits.compare(y.digits) <=> 0;
  return x.is_negative ? std::is_lt(size) <=> std::is_gt(size) : size;
}

int class_of(const Datum& datum) {
  return is_number(datum) ? 0 : datum.kind == Datum::Kind::text ? 1 : 2;
}

// Of canonical JSON: where its first value ends, at a comma or a bracket that closes nothing.
std::size_t end_of_value(std::string_view json) {
  std::size_t depth = 0;
  bool in_string = false;
  for (std::size_t at = 0; at < json.size(); ++at) {
    const char c = json[at];
    if (c == '"') in_string = !in_string;
    if (c == '\\') ++at;
    if (in_string) continue;
    if (depth == 0 && (c == ',' || c == ']')) return at;
    if (c == '[' || c == '{') ++depth;
    if (c == ']' || c == '}') --depth;
  }
  return json.size();
}

// Undoes json_string(), whose escapes are all of the basic plane.
std::string unescaped_text(std::string_view text) {
  constexpr std::string_view kLetters = "nrtbf";
  std::string out;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\\') {
      out += text[at];
    } else if (text[++at] != 'u') {
      const std::size_t letter = kLetters.find(text[at]);
      out += letter == std::string_view::npos ? text[at] : "\n\r\t\b\f"[letter];
    } else {
      char32_t code = 0;
      for (const char digit : text.substr(at + 1, 4))
        code = code * 16 + (digit <= '9' ? digit - '0' : digit - 'a' + 10);
      append_utf8(out, code);
      at += 4;
    }
  }
  return out;
}

template <typename Number>
std::optional<Number> whole_number(std::string_view text) {
  Number number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(number)
                                                                  : std::nullopt;
}

bool has_remainder(const Datum& value, Query::Remainder mod) {
  const auto modulus = static_cast<std::uint64_t>(mod.modulus);
  if (!is_number(value)) return false;
  bool is_negative = value.kind == Datum::Kind::integer && value.bits() >> 63 != 0;
  std::uint64_t remainder = (is_negative ? -value.bits() : value.bits()) % modulus;
  // Beyond 64 bits, an integer is kept as its digits.
  for (const char digit : value.text()) {
    is_negative = is_negative || digit == '-';
    if (digit == '-') continue;
    if (digit < '0' || digit > '9') return false;
    remainder = static_cast<std::uint64_t>((10 * __uint128_t{remainder} + (digit - '0')) % modulus);
  }
  return (is_negative ? (modulus - remainder) % modulus : remainder) ==
         static_cast<std::uint64_t>(mod.remainder);
}

}  // namespace

bool is_number(const Datum& datum) {
  if (datum.kind != Datum::Kind::json)
    return datum.kind == Datum::Kind::integer || datum.kind == Datum::Kind::large_integer;
  return datum.text()[0] == '-' || (datum.text()[0] >= '0' && datum.text()[0] <= '9');
}

std::strong_ordering compare_data(const Datum& a, const Datum& b) {
  if (a.kind == Datum::Kind::integer && b.kind == Datum::Kind::integer) {
    return static_cast<std::int64_t>(a.bits()) <=> static_cast<std::int64_t>(b.bits());
  }
  if (class_of(a) != class_of(b)) return class_of(a) <=> class_of(b);
  if (is_number(a)) return compare_numbers(a, b);
  if (a.text() != b.text()) return a.text().compare(b.text()) <=> 0;
  const Datum::Version x = a.version();
  const Datum::Version y = b.version();
  return x.writer != y.writer ? x.writer <=> y.writer : x.write_id <=> y.write_id;
}

std::optional<TableKey> split_key(const Datum& composite, std::string& buffer) {
  if (!composite.is_array()) return std::nullopt;
  const std::string_view items = composite.text().substr(1);
  const std::size_t comma = end_of_value(items);
  if (items[comma] != ',') return std::nullopt;
  const std::string_view rest = items.substr(comma + 1);
  const std::string_view key = rest.substr(0, end_of_value(rest));
  if (rest[key.size()] != ']') return std::nullopt;

  TableKey parts{items.substr(0, comma), Datum::of_json(key)};
  if (key[0] == '"') {
    const std::string_view text = key.substr(1, key.size() - 2);
    parts.key = Datum::of(text.find('\\') == std::string_view::npos
                              ? text
                              : std::string_view(buffer = unescaped_text(text)));
  } else if (const auto number = whole_number<std::int64_t>(key)) {
    parts.key = Datum::of(*number);
  } else if (const auto large = whole_number<std::uint64_t>(key)) {
    parts.key = Datum::of_unsigned(*large);
  }
  return parts;
}

bool Query::covers(const Datum& key) const {
  if (keys && std::ranges::find(*keys, key) == keys->end()) return false;
  std::string buffer;
  const std::optional<TableKey> parts =
      table != Datum::null() ? split_key(key, buffer) : std::nullopt;
  if (table != Datum::null() && (!parts || parts->table != to_json(table))) return false;
  const Datum& own = parts ? parts->key : key;
  return (from == Datum::null() || std::is_lteq(compare_data(from, own))) &&
         (to == Datum::null() || std::is_lteq(compare_data(own, to))) &&
         (prefix == Datum::null() ||
          (own.kind == Datum::Kind::text && own.text().starts_with(prefix.text())));
}

bool Query::matches(const Datum& value) const {
  // A number is neither above nor below any text.
  const auto in_order = [](const Datum& low, const Datum& high) {
    return low == Datum::null() || high == Datum::null() ||
           (class_of(low) == class_of(high) && std::is_lteq(compare_data(low, high)));
  };
  return value != Datum::null() && in_order(min, value) && in_order(value, max) &&
         (!mod || has_remainder(value, *mod)) &&
         (!in || std::ranges::find(*in, value) != in->end());
}

std::string to_json(const Query& query) {
  std::string fields;
  const auto add = [&](std::string_view name, const std::string& json) {
    fields += fmt::format(R"({}"{}": {})", fields.empty() ? "" : ", ", name, json);
  };
  const auto add_given = [&](std::string_view name, const Datum& datum) {
    if (datum != Datum::null()) add(name, to_json(datum));
  };
  add_given("min", query.min);
  add_given("max", query.max);
  if (query.mod) add("mod", fmt::format("[{},{}]", query.mod->modulus, query.mod->remainder));
  if (query.in) add("in", json_array(*query.in));
  const std::string condition = std::exchange(fields, "");

  add_given("table", query.table);
  add_given("from", query.from);
  add_given("to", query.to);
  add_given("prefix", query.prefix);
  if (query.keys) add("keys", json_array(*query.keys));
  if (!condition.empty()) add("values", fmt::format("{{{}}}", condition));
  if (query.limit) add("limit", std::to_string(*query.limit));
  if (query.reverse) add("reverse", "true");
  return fmt::format("{{{}}}", fields);
}

}  // namespace isoproof
