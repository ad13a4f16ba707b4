#pragma once

#include <optional>
#include <string_view>

#include "model/history.h"

namespace isoproof {

inline constexpr int kNanosecondDigits = 9;

struct Date {
  // Since 1970.
  Time nanoseconds = 0;
  // Whether that is in UTC.
  bool has_offset = false;
  // A zone that is given only by name, such as CET. Some names stand for several.
  std::string_view zone_name;
  // "year" or "day", if the text leaves that out.
  std::string_view lacks;
};

// ISO 8601, and what Go, Java and SQL clients print. Nothing where day and month could be confused.
std::optional<Date> parse_date(std::string_view text);

// `whole`.`fraction` times ten to the `decimals`, unless that overflows.
std::optional<Time> shifted(Time whole, std::string_view fraction, std::size_t decimals);

}  // namespace isoproof
