// Most of a scan's reads are of rows that nobody touched for long before and after it, and hold in
// any order that is near the likely one. The others are close.
#pragma once

#include "encodings/sources.h"
#include "model/sub_history.h"

namespace isoproof {

class CloseReads {
 public:
  // Starts with every operation that is no scan's read. `patience` is as in CheckOptions.
  CloseReads(const Sources& sources, double patience);

  // Adds each read that does not accept all that its key holds within the margin around it.
  void add(std::span<const TxnId> order, const Deadline& deadline);
  void widen() { margin_ *= 2; }

  // Whether enough reads are left out to pay for another round.
  bool is_worth_it() const;
  // Every transaction, with its close operations.
  SubHistory part() const;

 private:
  const Sources& sources_;
  const History& history_;
  std::size_t fewest_left_out_;
  std::uint64_t margin_;
  IdVector<OpId, bool> is_close_;
  std::size_t left_out_ = 0;
};

}  // namespace isoproof
