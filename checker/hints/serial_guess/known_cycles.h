// Remembers which orders of versions have closed cycles, and so picks the swap that breaks one and
// brings back the fewest others (the breakout method: Morris, 1993).
#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "checker/hints/serial_guess/version_order.h"

namespace isoproof::guessing {

struct VersionPair {
  ValueId earlier;
  ValueId later;

  VersionPair swapped() const { return {later, earlier}; }
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
  auto operator<=>(const VersionPair&) const = default;
};

class KnownCycles {
 public:
  explicit KnownCycles(const VersionOrder& versions) : versions_(versions) {}

  // The pairs, as they are now, close a cycle that spans `extent` places of the likely order.
  // Returns the one to swap, or nothing if none of them can be otherwise.
  std::optional<VersionPair> learn(std::vector<VersionPair> pairs, std::int64_t extent);

 private:
  std::int64_t count_closed_by(VersionPair pair) const;

  const VersionOrder& versions_;
  // The other way round, these close a cycle by themselves.
  std::set<VersionPair> forced_;
  std::vector<std::vector<VersionPair>> cycles_;
  std::map<VersionPair, std::vector<std::size_t>> cycles_with_;
};

}  // namespace isoproof::guessing
