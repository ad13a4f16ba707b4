// The search for a history that one guarantee allows and another forbids.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "model/history.h"
#include "research/compare/shape.h"
#include "support/deadline.h"

namespace isoproof::compare {

struct Question {
  Guarantee allower;
  Guarantee forbidder;
  Bounds bounds;
  Deadline deadline;
};

struct Answer {
  std::optional<History> history;
  // Histories on which a guarantee was decided.
  std::uint64_t examined = 0;
};

// Every size within the bounds: by transactions, then operations, and plainer histories first.
std::vector<Size> sizes_within(const Bounds& bounds);

// Searches one size, on all cores. It is complete provided that no smaller size has such a history,
// and gives the same one on every run. Throws Stopped.
Answer separate(const Question& question, const Size& size);

}  // namespace isoproof::compare
