// Lengths of time, as people type them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "model/history.h"

namespace isoproof {

// How a file's times became a history's.
struct TimeUnit {
  // They were multiplied by ten to this power.
  int decimals = 0;
  // Then the file's own unit is the second.
  bool is_date = false;
  // The power of ten that a second is, for dates and for numbers that count from 1970.
  std::optional<int> digits_per_second;
};

struct Duration {
  // In seconds, if it has a unit.
  double amount = 0;
  bool has_unit = false;
};

// As in "5", "0.5s", "250ms" and "1m30s". Nothing for other text.
std::optional<Duration> parse_duration(std::string_view text);

// Between two times of a history, as parse_duration() reads it.
std::string spell_duration(Time length, const TimeUnit& unit);

}  // namespace isoproof
