// A guess at when each transaction committed, on the history's clock or on one made up.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "encodings/sources.h"

namespace isoproof::guessing {

class CommitTimes {
 public:
  struct Range {
    double first;
    double last;
  };

  // Without `keeps_ties`, sessions and clocks do not bind.
  CommitTimes(const Sources& sources, std::span<const TxnId> likely_order, bool keeps_ties);

  const Sources& sources() const { return sources_; }
  // All but those that aborted, each after all that it must follow.
  std::span<const TxnId> transactions() const { return sorted_; }
  // False if reads and sessions form a cycle. Nothing else may be called then.
  bool is_consistent() const { return is_consistent_; }
  // From the first start to the last end.
  Range span() const { return span_; }
  Range lifetime(TxnId t) const { return lifetimes_[t]; }

  double& operator[](TxnId t) { return moments_[t]; }
  double operator[](TxnId t) const { return moments_[t]; }

  // The part of its lifetime that is after its sources and its session's past, and before its
  // readers and its session's future.
  Range leeway(TxnId t) const;
  // Moves each transaction as little as it can to lie within its leeway.
  void make_feasible();
  std::vector<TxnId> order() const;

 private:
  void read_clock(std::span<const TxnId> likely_order);
  void sort(std::span<const TxnId> likely_order);

  const Sources& sources_;
  bool is_consistent_ = true;
  Range span_;
  IdVector<TxnId, Range> lifetimes_;
  IdVector<TxnId, double> moments_;
  Groups<TxnId, TxnId> predecessors_;
  Groups<TxnId, TxnId> successors_;
  std::vector<TxnId> sorted_;
};

}  // namespace isoproof::guessing
