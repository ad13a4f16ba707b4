// Times as integers, decimal fractions or ISO 8601, all kept exactly.
#pragma once

#include <cstdint>
#include <string_view>

#include "frontend/formats/reader.h"

namespace isoproof {

// Reads the times of one clock, which must all be spelt the same way.
class TimeReader {
 public:
  // A time had more decimals than those before it, so they must be read again in a finer unit.
  struct UnitTooCoarse {};

  // A date gives nanoseconds since 1970. A number is scaled by the most decimals seen.
  Time read(std::string_view text, std::uint32_t line);

 private:
  enum class Spelling : std::uint8_t { none_yet, number, date_with_zone, date_without_zone };

  void settle(Spelling spelling, std::string_view text, std::uint32_t line);
  Time scaled(std::string_view text, std::uint32_t line);

  Spelling spelling_ = Spelling::none_yet;
  int decimals_ = 0;
};

struct Clocks {
  TimeReader client;
  TimeReader database;
};

// Returns `read(clocks)`, starting over whenever the unit of time has to become finer.
template <typename Read>
History read_with_clocks(Source& source, const Read& read) {
  for (Clocks clocks;; source.rewind()) {
    try {
      return read(clocks);
    } catch (const TimeReader::UnitTooCoarse&) {
      continue;
    }
  }
}

}  // namespace isoproof
