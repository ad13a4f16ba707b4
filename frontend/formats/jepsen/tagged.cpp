#include "frontend/formats/jepsen/tagged.h"

#include <fmt/core.h>

#include <chrono>

#include "frontend/formats/text/scanner.h"

namespace isoproof::jepsen {

// parse_date() will not do: it ends in the year 2262, and people write 9999 for "never".
std::optional<std::string> canonical_instant(std::string_view text) {
  using namespace std::chrono;
  Scanner in(text);
  bool is_valid = true;
  const auto field = [&](std::size_t length) {
    const std::string_view digits = in.take_while(is_digit);
    is_valid = is_valid && digits.size() == length;
    return is_valid ? std::stoi(std::string(digits)) : 0;
  };
  const auto field_after = [&](char mark, int usual) {
    // As in "2030-05:00", a minus may also start the offset.
    const bool is_offset = mark == '-' && in.rest().find(':') == 3;
    return !is_offset && in.take(mark) ? field(2) : usual;
  };
  const year own_year(field(4));
  const int own_month = field_after('-', 1);
  const year_month_day date = own_year / own_month / field_after('-', 1);
  seconds time = hours(field_after('T', 0));
  time += minutes(field_after(':', 0));
  time += seconds(field_after(':', 0));
  std::string_view fraction = in.take('.') ? in.take_while(is_digit) : "";
  fraction = fraction.substr(0, fraction.find_last_not_of('0') + 1);
  if (const bool is_behind = in.take('-'); is_behind || in.take('+')) {
    minutes offset = hours(field(2));
    offset += minutes(field_after(':', 0));
    time += is_behind ? offset : -offset;
  } else {
    in.take('Z');
  }
  if (!is_valid || !date.ok() || !in.at_end()) return std::nullopt;

  const year_month_day utc = sys_days(date) + floor<days>(time);
  const hh_mm_ss clock(time - floor<days>(time));
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:0<3}-00:00",
                     static_cast<int>(utc.year()), static_cast<unsigned>(utc.month()),
                     static_cast<unsigned>(utc.day()), clock.hours().count(),
                     clock.minutes().count(), clock.seconds().count(), fraction);
}

std::string in_namespace(std::string_view space, std::string_view name) {
  if (name.starts_with("_/")) return std::string(name.substr(2));
  if (name.find('/') != std::string_view::npos) return std::string(name);
  return fmt::format("{}/{}", space, name);
}

}  // namespace isoproof::jepsen
