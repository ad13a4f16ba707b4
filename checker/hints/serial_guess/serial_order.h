// Looks for a serial execution without encoding the history. Given an order of each key's versions,
// there is one just if the dependencies have no cycle (Bernstein and Goodman, 1983). So this
// guesses that order, sorts the transactions depth first, and breaks each cycle by swapping two
// versions. It takes a fraction of the exact search's time and memory, and is not complete.
#pragma once

#include <span>
#include <vector>

#include "model/history.h"
#include "support/deadline.h"

namespace isoproof::guessing {

struct SerialOrder {
  // Empty if none was found. It keeps session order.
  std::vector<TxnId> order;
  // Otherwise, the members of the cycles that could not be broken, if it came to that. Ascending.
  std::vector<TxnId> suspects;
};

// Not with lists, or with reads that accept sets of values.
bool may_find_serial_order(const History& history);

// With `keeps_real_time`, the order keeps that too. Throws Stopped.
SerialOrder find_serial_order(const History& history, std::span<const TxnId> likely_order,
                              bool keeps_real_time, const Deadline& deadline);

}  // namespace isoproof::guessing
