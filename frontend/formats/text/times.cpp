#include "frontend/formats/text/times.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <optional>

#include "frontend/formats/text/scanner.h"

namespace isoproof {
namespace {

constexpr std::size_t kNanosecondDigits = 9;
constexpr int kMaxDecimals = 18;
// Spreadsheets show longer numbers with an exponent, and save only the digits that they show.
constexpr int kLargestUnrounded = 10;

// `whole`.`fraction` times ten to the `decimals`, unless that overflows.
std::optional<Time> shifted(Time whole, std::string_view fraction, std::size_t decimals) {
  for (std::size_t i = 0; i < decimals; ++i) {
    const int digit = i < fraction.size() ? fraction[i] - '0' : 0;
    if (__builtin_mul_overflow(whole, 10, &whole) || __builtin_add_overflow(whole, digit, &whole)) {
      return std::nullopt;
    }
  }
  return whole;
}

std::string_view take_fraction(Scanner& in) {
  const std::string_view digits = in.take_while(is_digit);
  return digits.substr(0, digits.find_last_not_of('0') + 1);
}

int take_exponent(Scanner& in) {
  in.take('+');
  const std::int64_t exponent = in.short_integer().value_or(kMaxDecimals + 1);
  return static_cast<int>(std::clamp<std::int64_t>(exponent, -kMaxDecimals - 1, kMaxDecimals + 1));
}

// Such as 2024-03-01T12:00:00.5+01:00, or with a space as databases print it.
class DateParser {
 public:
  explicit DateParser(std::string_view text) : in_(text) {}

  std::optional<Time> nanoseconds() {
    const Time day = days();
    valid_ = valid_ && (in_.take('T') || in_.take('t') || in_.take(' '));
    Time seconds = day * 86400 + field(2, 23) * 3600;
    valid_ = valid_ && in_.take(':');
    seconds += field(2, 59) * 60;
    if (in_.take(':')) seconds += field(2, 60);
    const std::string_view fraction = in_.take('.') || in_.take(',') ? take_fraction(in_) : "";
    seconds -= zone_offset();
    if (!valid_ || !in_.at_end() || fraction.size() > kNanosecondDigits) return std::nullopt;
    return shifted(seconds, fraction, kNanosecondDigits);
  }
  bool has_zone() const { return has_zone_; }

 private:
  Time field(int digits, int largest) {
    int number = 0;
    for (; digits > 0 && is_digit(in_.peek()); --digits, in_.skip()) {
      number = number * 10 + (in_.peek() - '0');
    }
    valid_ = valid_ && digits == 0 && number <= largest;
    return number;
  }

  Time days() {
    const std::chrono::year year(static_cast<int>(field(4, 9999)));
    valid_ = valid_ && (in_.take('-') || in_.take('/'));
    const std::chrono::month month(static_cast<unsigned>(field(2, 12)));
    valid_ = valid_ && (in_.take('-') || in_.take('/'));
    const auto date = year / month / std::chrono::day(static_cast<unsigned>(field(2, 31)));
    valid_ = valid_ && date.ok();
    return valid_ ? std::chrono::sys_days(date).time_since_epoch().count() : 0;
  }

  Time zone_offset() {
    in_.skip_blanks();
    has_zone_ = !in_.at_end();
    if (in_.take('Z') || in_.take('z') || in_.take("UTC") || in_.take("GMT")) return 0;
    const bool behind = in_.take('-');
    if (!behind && !in_.take('+')) return 0;
    Time seconds = field(2, 23) * 3600;
    if (in_.take(':') || !in_.at_end()) seconds += field(2, 59) * 60;
    return behind ? -seconds : seconds;
  }

  Scanner in_;
  bool valid_ = true;
  bool has_zone_ = false;
};

[[noreturn]] void refuse_time(std::string_view text, std::uint32_t line) {
  refuse_line(line, fmt::format("{} is not a time: write a plain number, or ISO 8601 such as "
                                "2024-03-01T12:00:00.5Z",
                                excerpt(text)));
}

}  // namespace

Time TimeReader::read(std::string_view text, std::uint32_t line) {
  if (spelling_ == Spelling::number && decimals_ == 0) {
    Scanner in(text);
    const std::optional<Time> time = in.short_integer();
    if (time && in.at_end()) return *time;
  }
  text = trimmed(text);
  if (text.size() < 5 || !is_digit(text[3]) || (text[4] != '-' && text[4] != '/')) {
    const Time time = scaled(text, line);
    settle(Spelling::number, text, line);
    return time;
  }
  DateParser date(text);
  const std::optional<Time> time = date.nanoseconds();
  if (!time) refuse_time(text, line);
  settle(date.has_zone() ? Spelling::date_with_zone : Spelling::date_without_zone, text, line);
  return *time;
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
    throw UnitTooCoarse{};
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
