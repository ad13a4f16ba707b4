#include "frontend/formats/text/dates.h"

#include <array>
#include <chrono>

#include "frontend/formats/reader.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof {
namespace {

constexpr std::array<std::string_view, 12> kMonths{
    "jan january",  "feb february", "mar march",  "apr april",          "may",
    "jun june",     "jul july",     "aug august", "sep sept september", "oct october",
    "nov november", "dec december"};

constexpr int kAnyLeapYear = 2000;

class DateParser {
 public:
  explicit DateParser(std::string_view text) : in_(text) {}

  std::optional<Date> parse() {
    const std::string_view rest = in_.rest();
    const bool is_iso = rest.size() > 4 && is_digit(rest[3]) && (rest[4] == '-' || rest[4] == '/');
    const bool is_time_alone = rest.size() > 2 && rest[2] == ':';
    if (!is_time_alone) is_iso ? iso_day() : day_with_month_name();
    time_of_day();
    zone();
    // Java and Unix put the year last.
    if (!year_ && is_digit(in_.peek())) year_ = field(4, 4, 9999);
    date_.lacks = year_ ? "" : is_time_alone ? "day" : "year";
    // Go adds its monotonic clock.
    if (in_.take("m=")) in_.number_token();

    const auto day = std::chrono::year(year_.value_or(kAnyLeapYear)) / month_ / day_;
    if (!valid_ || !day.ok() || !in_.at_end() || fraction_.size() > kNanosecondDigits) return {};
    const Time days = std::chrono::sys_days(day).time_since_epoch().count();
    const std::optional<Time> time = shifted(days * 86400 + seconds_, fraction_, kNanosecondDigits);
    if (!time) return std::nullopt;
    date_.nanoseconds = *time;
    return date_;
  }

 private:
  int field(int fewest_digits, int most_digits, int largest) {
    int number = 0;
    int digits = 0;
    for (; digits < most_digits && is_digit(in_.peek()); ++digits, in_.skip()) {
      number = number * 10 + (in_.peek() - '0');
    }
    valid_ = valid_ && digits >= fewest_digits && number <= largest;
    return number;
  }

  bool take_any(std::string_view characters) {
    return characters.find(in_.peek()) != std::string_view::npos && in_.take(in_.peek());
  }
  void require_any(std::string_view characters) { valid_ = take_any(characters) && valid_; }
  void skip_punctuation() {
    while (take_any(" ,-")) continue;
  }

  // Takes the next word if it is one of `words`.
  bool take_word(std::string_view words) {
    Scanner ahead = in_;
    if (!is_one_of(ahead.take_while(is_letter), words)) return false;
    in_ = ahead;
    return true;
  }

  void iso_day() {
    year_ = field(4, 4, 9999);
    require_any("-/");
    month_ = field(2, 2, 12);
    require_any("-/");
    day_ = field(2, 2, 31);
    require_any("Tt -");
  }

  // "Fri Mar 01", "Mar 1, 2024", "Fri, 01 Mar 2024" or Oracle's "01-MAR-24".
  void day_with_month_name() {
    take_word(
        "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday");
    skip_punctuation();
    const bool day_is_first = is_digit(in_.peek());
    if (day_is_first) day_ = field(1, 2, 31);
    skip_punctuation();
    for (month_ = 1; month_ <= 12 && !take_word(kMonths[month_ - 1]);) ++month_;
    skip_punctuation();
    if (!day_is_first) day_ = field(1, 2, 31);
    skip_punctuation();
    Scanner ahead = in_;
    const std::size_t digits = ahead.take_while(is_digit).size();
    if (digits == 4 || day_is_first) year_ = field(2, 4, 9999) + (digits == 2 ? 2000 : 0);
    skip_punctuation();
  }

  void time_of_day() {
    Time hour = field(1, 2, 23);
    require_any(":.");
    seconds_ = field(2, 2, 59) * Time{60};
    if (take_any(":.")) seconds_ += field(2, 2, 60);
    if (take_any(".,:")) fraction_ = in_.take_while(is_digit);
    fraction_ = fraction_.substr(0, fraction_.find_last_not_of('0') + 1);
    in_.skip_blanks();
    // Newer Java puts a narrow space before AM and PM.
    in_.take("\xe2\x80\xaf");
    if (const bool is_afternoon = take_word("pm"); is_afternoon || take_word("am")) {
      valid_ = valid_ && hour >= 1 && hour <= 12;
      hour = hour % 12 + (is_afternoon ? 12 : 0);
    }
    seconds_ += hour * 3600;
    in_.skip_blanks();
  }

  // Takes "+01", "+0100" or "+01:00", and returns its seconds.
  std::optional<Time> offset() {
    const bool is_behind = in_.peek() == '-';
    if (!take_any("+-")) return std::nullopt;
    Time seconds = field(2, 2, 23) * Time{3600};
    if (in_.take(':') || is_digit(in_.peek())) seconds += field(2, 2, 59) * Time{60};
    if (in_.take(':')) seconds += field(2, 2, 59);
    return is_behind ? -seconds : seconds;
  }

  void zone() {
    const bool is_utc = take_word("z utc gmt") || in_.take("{GMT}");
    const std::optional<Time> ahead = offset();
    seconds_ -= ahead.value_or(0);
    date_.has_offset = is_utc || ahead;
    in_.skip_blanks();
    // After an offset, Go and Java name the zone too. Go repeats the offset if it has no name.
    if (date_.has_offset && offset()) in_.skip_blanks();
    if (in_.rest().starts_with("m=")) return;
    const bool in_brackets = in_.take('[');
    if (in_brackets || is_letter(in_.peek())) {
      const std::string_view name = in_.take_while([](char c) { return c != ']' && c != ' '; });
      if (!date_.has_offset) date_.zone_name = name;
    }
    if (in_brackets) require_any("]");
    in_.skip_blanks();
  }

  Scanner in_;
  bool valid_ = true;
  std::optional<int> year_;
  int month_ = 1;
  int day_ = 1;
  Time seconds_ = 0;
  std::string_view fraction_;
  Date date_;
};

}  // namespace

std::optional<Date> parse_date(std::string_view text) { return DateParser(text).parse(); }

std::optional<Time> shifted(Time whole, std::string_view fraction, std::size_t decimals) {
  for (std::size_t i = 0; i < decimals; ++i) {
    const int digit = i < fraction.size() ? fraction[i] - '0' : 0;
    if (__builtin_mul_overflow(whole, 10, &whole) || __builtin_add_overflow(whole, digit, &whole)) {
      return std::nullopt;
    }
  }
  return whole;
}

}  // namespace isoproof
