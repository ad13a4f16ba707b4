#include "frontend/formats/text/duration.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "frontend/formats/reader.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof {
namespace {

constexpr std::pair<std::string_view, double> kDurationUnits[] = {{"ns", 1e-9},
                                                                  {"us", 1e-6},
                                                                  {"ms", 1e-3},
                                                                  {"s sec secs second seconds", 1},
                                                                  {"m min mins minute minutes", 60},
                                                                  {"h hr hour hours", 3600},
                                                                  {"d day days", 86400}};

}  // namespace

std::optional<Duration> parse_duration(std::string_view text) {
  Duration total;
  Scanner in(text);
  do {
    double amount = 0;
    const std::string_view rest = in.rest();
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), amount);
    if (error != std::errc{} || !(amount >= 0)) return std::nullopt;
    in.skip(end - rest.data());
    if (in.at_end() && !total.has_unit) return Duration{amount};
    in.skip_blanks();
    const std::string_view word = in.take_while(is_letter);
    const auto* unit = std::ranges::find_if(
        kDurationUnits, [&](const auto& row) { return is_one_of(word, row.first); });
    if (unit == std::end(kDurationUnits)) return std::nullopt;
    total = {total.amount + amount * unit->second, true};
  } while (!in.at_end());
  return total;
}

std::string spell_duration(Time length, const TimeUnit& unit) {
  constexpr int kMillisecondDigits = 6;
  const int decimals = unit.is_date ? kMillisecondDigits : unit.decimals;
  return canonical_number(fmt::format("{}e-{}", length, decimals)).value_or("") +
         (unit.is_date ? "ms" : "");
}

}  // namespace isoproof
