#include "frontend/formats/text/times.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <optional>

#include "frontend/formats/text/dates.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof {
namespace {

constexpr int kMaxDecimals = 18;
// Spreadsheets show longer numbers with an exponent, and save only the digits that they show.
constexpr int kLargestUnrounded = 10;

std::string_view take_fraction(Scanner& in) {
  const std::string_view digits = in.take_while(is_digit);
  return digits.substr(0, digits.find_last_not_of('0') + 1);
}

int take_exponent(Scanner& in) {
  in.take('+');
  const std::int64_t exponent = in.short_integer().value_or(kMaxDecimals + 1);
  return static_cast<int>(std::clamp<std::int64_t>(exponent, -kMaxDecimals - 1, kMaxDecimals + 1));
}

[[noreturn]] void refuse_time(std::string_view text, std::uint32_t line) {
  refuse_line(line, fmt::format("{} is not a time: write a plain number, or ISO 8601 such as "
                                "2024-03-01T12:00:00.5Z",
                                excerpt(text)));
}

}  // namespace

Time TimeReader::read(std::string_view text, std::uint32_t line) {
  if (counts_plainly()) {
    Scanner in(text);
    const std::optional<Time> time = in.short_integer();
    if (time && in.at_end()) return *time;
  }
  text = trimmed(text);
  const bool is_number = text.find_first_of(":/ ") == std::string_view::npos &&
                         (text.size() < 5 || text[4] != '-' || !is_digit(text[3]));
  if (is_number) {
    const Time time = scaled(text, line);
    settle(Spelling::number, text, line);
    if (!sample_) sample_ = time;
    return time;
  }
  const std::optional<Date> date = parse_date(text);
  if (!date) refuse_time(text, line);
  if (spelling_ == Spelling::none_yet) {
    zone_name_ = date->zone_name;
    lacks_ = date->lacks;
  }
  if (date->lacks != lacks_)
    refuse_line(line,
                fmt::format("some times have no {}, so {} cannot be compared with the earlier ones",
                            lacks_.empty() ? date->lacks : lacks_, excerpt(text)));
  settle(date->has_offset ? Spelling::date_with_zone : Spelling::date_without_zone, text, line);
  if (date->zone_name != zone_name_) {
    refuse_line(line, fmt::format("the time {} is not in the zone of the earlier ones, and a name "
                                  "does not tell a zone's offset; write offsets, as in +01:00",
                                  excerpt(text)));
  }
  return date->nanoseconds;
}

TimeUnit TimeReader::unit() const {
  if (spelling_ > Spelling::number) return {kNanosecondDigits, true, kNanosecondDigits};
  TimeUnit unit{decimals_};
  // Seconds, milliseconds and so on, between the years 2001 and 2096.
  for (int digits = decimals_; digits <= decimals_ + kNanosecondDigits; digits += 3) {
    const double seconds = static_cast<double>(sample_.value_or(0)) / std::pow(10.0, digits);
    if (seconds >= 1e9 && seconds < 4e9) unit.digits_per_second = digits;
  }
  return unit;
}

void TimeReader::settle(Spelling spelling, std::string_view text, std::uint32_t line) {
  if (spelling_ != Spelling::none_yet && spelling_ != spelling) {
    const std::string_view earlier = spelling_ == Spelling::number ? "numbers"
                                     : spelling_ == Spelling::date_with_zone
                                         ? "dates with a time zone"
                                         : "dates without a time zone";
    refuse_line(line, fmt::format("the time {} cannot be compared with the earlier ones, which "
                                  "are {}",
                                  excerpt(text), earlier));
  }
  spelling_ = spelling;
}

Time TimeReader::scaled(std::string_view text, std::uint32_t line) {
  Scanner in(text);
  const bool negative = in.take('-');
  const std::string_view digits = in.take_while(is_digit);
  const std::string_view fraction = in.take('.') ? take_fraction(in) : "";
  const int exponent = in.take('e') || in.take('E') ? take_exponent(in) : 0;
  if (digits.empty() || !in.at_end() || std::abs(exponent) > kMaxDecimals) refuse_time(text, line);
  const int decimals = static_cast<int>(fraction.size()) - exponent;
  if (exponent > kLargestUnrounded && decimals < 0) {
    refuse_line(
        line, fmt::format("the time {} looks rounded; give it with all its digits", excerpt(text)));
  }
  if (decimals > decimals_ && decimals <= kMaxDecimals) {
    decimals_ = decimals;
    sample_.reset();
    throw ReadAgain{};
  }
  std::optional<Time> time =
      decimals > decimals_ ? std::nullopt : shifted(0, digits, digits.size());
  if (time) time = shifted(*time, fraction, decimals_ + exponent);
  if (!time) {
    refuse_line(line, fmt::format("the time {} does not fit in 64 bits{}", excerpt(text),
                                  decimals_ == 0 ? "" : " with as many decimals as others have"));
  }
  return negative ? -*time : *time;
}

}  // namespace isoproof
