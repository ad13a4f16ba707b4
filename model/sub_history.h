#pragma once

#include <span>

#include "model/history.h"

namespace isoproof {

// A part of a history, and where its pieces came from. Names, lines and times are kept.
struct SubHistory {
  History history;
  IdVector<TxnId, TxnId> original_transaction;
  IdVector<OpId, OpId> original_operation;
};

// Cuts parts out of one history. After the constructor's pass over the whole, a part costs only
// its own size. If a level holds for a history, it holds for every part.
class SubHistories {
 public:
  explicit SubHistories(const History& whole);

  // Keeps these transactions, given in ascending order. It drops each read whose value an excluded
  // transaction wrote, unless it follows the reader's own write, and removes excluded elements
  // from the lists that were read.
  SubHistory of(std::span<const TxnId> transactions) const;

  // The same, with only these operations, given in ascending order. A transaction's writes to one
  // key go together: if one is left out, so are the others and its later reads of the key.
  SubHistory of(std::span<const TxnId> transactions, std::span<const OpId> operations) const;

  // Every write or append of the value, whatever became of it.
  std::span<const OpId> writes_of(ValueId value) const { return writes_[value]; }

 private:
  const History& whole_;
  Groups<ValueId, OpId> writes_;
};

}  // namespace isoproof
