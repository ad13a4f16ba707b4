// Finds the transactions that ran nearest to a counterexample's culprits, in one pass over the
// history and in memory that does not grow with it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/history.h"
#include "support/deadline.h"

namespace isoproof::picture {

// Places in the file stand in for times, unless the clock places every culprit.
bool are_timed(const History& history, std::span<const TxnId> culprits);

struct Neighbourhood {
  // A moment at which a culprit starts or ends.
  struct Anchor {
    Time at;
    // Distances from it count so many times, which leaves most room around the failing read.
    std::uint64_t weight;
    // How many transactions lie wholly between the previous anchor and this one.
    std::size_t between = 0;
  };
  struct Neighbour {
    TxnId transaction;
    // To the nearest anchor, weighted.
    std::uint64_t distance;
  };

  // Ascending.
  std::vector<Anchor> anchors;
  // The nearest first.
  std::vector<Neighbour> neighbours;
  // The distance of the nearest transaction that is left out, if one is.
  std::optional<std::uint64_t> horizon;
  // How many are left out although they were running at an anchor.
  std::size_t crowded_out = 0;
};

// `culprits` are ascending, and `focus` is one of them. Nothing if the deadline cuts it short,
// which it never does on a short history.
std::optional<Neighbourhood> neighbourhood_of(const History& history,
                                              std::span<const TxnId> culprits, TxnId focus,
                                              std::size_t most, const Deadline& deadline);

}  // namespace isoproof::picture
