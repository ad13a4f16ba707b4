// Which of two guarantees is the stronger, by searching all small histories.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "checker/result.h"
#include "research/compare/bounds.h"
#include "support/deadline.h"

namespace isoproof {

// A smallest history that one guarantee allows and another forbids. check() has confirmed both.
struct Separator {
  History history;
  // Of the guarantee that forbids it.
  Counterexample counterexample;
};

struct SearchOptions {
  Deadline deadline;
  // Hears the size of the histories that come next.
  std::function<void(std::size_t transactions, std::size_t operations)> progress;
};

struct Comparison {
  Bounds bounds;
  // Allowed by the first guarantee alone, and by the second alone.
  std::optional<Separator> only_first, only_second;
  // Histories on which a guarantee was decided.
  std::uint64_t examined = 0;
  // Why the search ended early, if it did. The separators found until then stand.
  std::string stopped;

  // Of the first: "equivalent", "stronger", "weaker", "incomparable", or "unknown" if stopped. That
  // a history is missing is known within the bounds only.
  std::string_view relation() const;
};

// Throws InputError for bad bounds, and for `mixed`.
Comparison compare_guarantees(const Guarantee& first, const Guarantee& second, const Bounds& bounds,
                              const SearchOptions& options = {});

// One direction alone. Also throws Stopped.
std::optional<Separator> find_separator(const Guarantee& allower, const Guarantee& forbidder,
                                        const Bounds& bounds, const SearchOptions& options = {});

}  // namespace isoproof
