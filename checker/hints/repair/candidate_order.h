// A candidate order of the transactions, which a local search changes by small moves.
#pragma once

#include <span>
#include <vector>

#include "encodings/sources.h"

namespace isoproof::guessing {

// A place in the line, from 0.
using Position = std::uint32_t;

class CandidateOrder {
 public:
  // What a move must not reverse, besides a read and its only source.
  struct Ties {
    bool sessions;
    bool real_time;
  };

  CandidateOrder(const Sources& sources, std::span<const TxnId> order);

  std::size_t size() const { return order_.size(); }
  TxnId operator[](Position position) const { return order_[position]; }
  Position position(TxnId t) const { return positions_[t]; }
  // The one before it in its session, aborted ones apart, or kNone.
  TxnId previous_in_session(TxnId t) const { return previous_[t]; }

  // How far `later` was behind `earlier` at first. It counts for less if either took so long that
  // its place says little.
  double implausibility(TxnId earlier, TxnId later) const;
  // Puts the line from here on back into its first order.
  void restore(Position first);

  // Whether sessions and clocks let `later` go before `earlier`.
  bool may_swap(TxnId earlier, TxnId later) const;

  // Both put `later` before `earlier`: the first moves it forward with all that it must follow, and
  // the second moves `earlier` back with all that must follow it. They change nothing before the
  // old place of `earlier`, and nothing at all if they return false.
  bool pull(TxnId later, TxnId earlier, Ties ties);
  bool push(TxnId earlier, TxnId later, Ties ties);

 private:
  template <typename Visit>
  void for_each_predecessor(TxnId t, Ties ties, const Visit& visit) const;
  double duration(TxnId t) const;
  void move_marked(Position first, Position last, bool to_front);

  const Sources& sources_;
  const History& history_;
  std::vector<TxnId> order_;
  IdVector<TxnId, Position> positions_;
  IdVector<TxnId, Position> first_positions_;
  IdVector<TxnId, TxnId> previous_;
  // The median.
  double usual_duration_ = 0;
  // Nothing from here on has moved.
  Position unmoved_ = 0;
  // Those that move carry the number of the move.
  IdVector<TxnId, std::uint32_t> marks_;
  std::uint32_t move_ = 0;
};

}  // namespace isoproof::guessing
