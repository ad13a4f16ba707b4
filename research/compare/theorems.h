// The seven theorems of "Seeing is Believing", in the paper's order. Each says that two guarantees
// allow the same histories.
#pragma once

#include <array>
#include <string_view>

#include "research/compare/bounds.h"

namespace isoproof {

struct Theorem {
  std::string_view first;
  std::string_view second;
};

inline constexpr std::array<Theorem, 7> kTheorems{{
    {"serializable", "adya:PL-3"},
    {"snapshot-isolation", "adya:PL-SI"},
    {"read-committed", "adya:PL-2"},
    {"read-uncommitted", "adya:PL-1"},
    {"parallel-snapshot-isolation", "adya:PL-2+"},
    {"parallel-snapshot-isolation", "cerone:PSI"},
    {"read-my-writes+monotonic-reads+monotonic-writes+writes-follow-reads", "causal"},
}};

// Past what a comparison takes by default. Sessions multiply the histories, so they get less.
inline Bounds theorem_bounds(const Guarantee& first, const Guarantee& second) {
  const bool sessions = sensitivity_of(first).sessions || sensitivity_of(second).sessions;
  return {.operations = sessions ? 7U : 9U, .list_operations = 6, .irregular_operations = 5};
}

}  // namespace isoproof
