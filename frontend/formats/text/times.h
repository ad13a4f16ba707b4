// Times as integers, decimal fractions or dates, all kept exactly.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "frontend/formats/reader.h"

namespace isoproof {

// Reads the times of one clock, which must all be spelt the same way.
class TimeReader {
 public:
  // A date gives nanoseconds since 1970. A number is scaled by the most decimals seen, and throws
  // ReadAgain if it has more than those before it.
  Time read(std::string_view text, std::uint32_t line);
  TimeUnit unit() const;
  // Whether read() would return an integer as it is.
  bool counts_plainly() const { return spelling_ == Spelling::number && decimals_ == 0; }

  bool operator==(const TimeReader&) const = default;

 private:
  enum class Spelling : std::uint8_t { none_yet, number, date_with_zone, date_without_zone };

  void settle(Spelling spelling, std::string_view text, std::uint32_t line);
  Time scaled(std::string_view text, std::uint32_t line);

  Spelling spelling_ = Spelling::none_yet;
  int decimals_ = 0;
  std::string zone_name_;
  std::string_view lacks_;
  // The first number, which tells the unit.
  std::optional<Time> sample_;
};

struct Clocks {
  TimeReader client;
  TimeReader database;

  bool operator==(const Clocks&) const = default;
};

// Returns `read(clocks)`, starting over whenever it throws ReadAgain.
template <typename Read>
History read_with_clocks(Source& source, const Read& read) {
  Clocks clocks;
  History history = read_until_settled(source, [&] { return read(clocks); });
  source.circumstances().time_unit = clocks.client.unit();
  return history;
}

}  // namespace isoproof
