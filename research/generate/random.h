#pragma once

#include <cstdint>

#include "support/intern_table.h"

namespace isoproof::generating {

// The standard distributions differ between libraries, and a seed must mean the same everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(mix(seed)) {}

  std::uint64_t below(std::uint64_t bound) { return next() % bound; }
  // From 0 up to, but without, 1.
  double fraction() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  bool chance(double share) { return fraction() < share; }

 private:
  std::uint64_t next() { return mix(state_ += 0x9e3779b97f4a7c15ULL); }
  std::uint64_t state_;
};

}  // namespace isoproof::generating
