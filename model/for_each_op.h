// Reads and writes alternate at random, so a loop that branches on the kind spends most of its time
// on mispredictions. These pick out the operations of one kind without a branch, a batch at a time.
#pragma once

#include <array>
#include <span>

#include "model/history.h"

namespace isoproof {

// Calls `visit(t, o)` in order for the operations of `transactions` for which `wanted(t, o)`. That
// is asked of every operation in order too, but ahead of the visits.
template <typename Transactions, typename Wanted, typename Visit>
void for_each_op(const History& history, const Transactions& transactions, const Wanted& wanted,
                 const Visit& visit) {
  struct Found {
    TxnId transaction;
    OpId operation;
  };
  std::array<Found, 256> batch;
  std::size_t count = 0;
  const auto flush = [&] {
    for (const auto [t, o] : std::span(batch).first(count)) visit(t, o);
    count = 0;
  };
  for (const TxnId t : transactions) {
    for (const OpId o : history.op_ids(t)) {
      batch[count] = {t, o};
      count += wanted(t, o) ? 1 : 0;
      if (count == batch.size()) flush();
    }
  }
  flush();
}

// Appends too, whatever became of them.
template <typename Visit>
void for_each_write(const History& history, const Visit& visit) {
  for_each_op(
      history, history.transactions(), [&](TxnId, OpId o) { return history.op(o).is_write(); },
      visit);
}

}  // namespace isoproof
