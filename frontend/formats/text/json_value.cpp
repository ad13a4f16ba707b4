#include "frontend/formats/text/json_value.h"

#include <fmt/core.h>

#include <cstdlib>

#include "frontend/formats/reader.h"
#include "frontend/formats/text/json_scanner.h"

namespace isoproof {
namespace {

// A number that would need more zeros than this is written with an exponent.
constexpr std::int64_t kMostZeros = 30;
// Far more than any number type allows, and far from overflow.
constexpr std::int64_t kLargestExponent = 1'000'000'000;

// `digits` times ten to the `exponent`. They neither start nor end with a zero.
std::string spell_number(std::string digits, std::int64_t exponent) {
  const auto before_point = static_cast<std::int64_t>(digits.size()) + exponent;
  if (exponent > kMostZeros || before_point < -kMostZeros) {
    return fmt::format("{}e{}", digits, exponent);
  }
  if (exponent >= 0) return digits.append(exponent, '0');
  if (before_point > 0) return digits.insert(before_point, 1, '.');
  return std::string("0.").append(-before_point, '0').append(digits);
}

}  // namespace

std::optional<std::string> canonical_number(std::string_view text) {
  Scanner in(text);
  const bool negative = in.take('-');
  std::string digits(in.take_while(is_digit));
  if (digits.empty()) return std::nullopt;
  const std::string_view fraction = in.take('.') ? in.take_while(is_digit) : "";
  std::optional<std::int64_t> exponent = 0;
  if (in.take('e') || in.take('E')) {
    in.take('+');
    exponent = in.short_integer();
  }
  if (!in.at_end() || !exponent || std::abs(*exponent) > kLargestExponent) return std::nullopt;

  digits += fraction;
  const std::size_t first = digits.find_first_not_of('0');
  if (first == std::string::npos) return "0";
  const std::size_t end = digits.find_last_not_of('0') + 1;
  *exponent += static_cast<std::int64_t>(digits.size() - end - fraction.size());
  if (std::abs(*exponent) > kLargestExponent) return std::nullopt;
  return std::string(negative ? "-" : "")
      .append(spell_number(digits.substr(first, end - first), *exponent));
}

std::optional<Datum> number_datum(std::string_view text, KeptText& kept) {
  std::optional<std::string> number = canonical_number(text);
  if (!number) return std::nullopt;
  if (const std::optional<Datum> integer = parse_numeral(*number)) return integer;
  return Datum::of_json(kept.emplace_back(*std::move(number)));
}

std::optional<Datum> parse_json_datum(std::string_view text, KeptText& kept) {
  JsonScanner json(text);
  json.keep_text_in(kept);
  json.skip_space();
  try {
    const Datum datum = json.value("");
    return json.at_end() ? std::optional(datum) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

JsonValue::JsonValue(std::string_view json) {
  KeptText kept;
  const std::optional<Datum> datum = parse_json_datum(json, kept);
  if (!datum) {
    throw InputError(fmt::format(
        R"(expected JSON, such as 0, false or '"shut"' with both kinds of quotes, not {})",
        excerpt(json)));
  }
  kind_ = datum->kind;
  bits_ = datum->bits();
  text_ = datum->text();
}

}  // namespace isoproof
