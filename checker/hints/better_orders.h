// Ever better guesses at the order of commits, for histories whose file order and clocks say too
// little. The exact search is quick once it starts near an execution.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "encodings/sources.h"

namespace isoproof::guessing {

class BetterOrders {
 public:
  BetterOrders(const Sources& sources, std::span<const TxnId> likely_order)
      : sources_(sources), likely_order_(likely_order) {}

  static bool can_help(const Sources& sources);

  // Each takes longer than the last, until the work is no longer in proportion to the history.
  // Throws Stopped.
  std::optional<std::vector<TxnId>> next(const Deadline& deadline);

 private:
  const Sources& sources_;
  std::span<const TxnId> likely_order_;
  int round_ = 0;
};

}  // namespace isoproof::guessing
