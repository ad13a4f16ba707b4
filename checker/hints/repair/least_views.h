// Runs a line of transactions from the front, and gives each the least view that explains its
// reads: of the writes that a read could have seen, it takes the one that brings the fewest
// dependencies. A smaller past asks less of every later transaction, so this is nearly always
// right, even where it is not what the store did.
//
// Invariant: every transaction that has been run sees all that it depends on.
#pragma once

#include <optional>
#include <unordered_map>

#include "checker/hints/repair/candidate_order.h"
#include "encodings/demands.h"
#include "model/execution.h"
#include "support/reach_band.h"

namespace isoproof::guessing {

class LeastViews {
 public:
  struct Edge {
    Position from;
    // The read or write that makes it, or kNone for session order.
    OpId operation;
  };
  // Why the next transaction cannot run.
  struct Obstacle {
    // It has no source. If kNone, the session's previous transaction is further down the line.
    OpId read;
    // The latest writer of its key that the transaction depends on, or kInitialState.
    TxnId missed;
  };

  // Where a view is a prefix of the line: one that ends at `horizon` shows the read `missed`, whose
  // value is wrong, so it has to grow.
  struct Growth {
    Obstacle obstacle;
    // kNone for the initial state.
    TxnId horizon;
  };

  // `included` says which transactions count as committed.
  LeastViews(const Sources& sources, Demands demands, const CandidateOrder& line,
             const IdVector<TxnId, bool>& included);

  Position next() const { return next_; }
  std::optional<Obstacle> run_next();
  // Call it before the line or `included` changes at that position.
  void rewind(Position position);
  // Starts over, and tells more of the past apart. False if that would take too much memory.
  bool widen_band();

  // The read will take another source if it can. After all have been avoided, it starts afresh.
  void avoid(OpId read, TxnId source) { avoided_[read].push_back(source); }
  void forget_avoided(Position first);
  bool has_alternatives(OpId read) const { return has_alternatives_[read]; }

  // The latest writer of the read's key that its reader had to see, if an older write of its value
  // was out of reach because of that. Otherwise kNone.
  TxnId hid_a_source(OpId read) const { return hiders_[read]; }

  // These two also know the transaction that could not run.
  const ReachBand& pasts() const { return pasts_; }
  std::span<const Edge> edges_into(Position p) const {
    return std::span(edges_).subspan(
        edge_starts_[p], (p == next_ ? edges_.size() : edge_starts_[p + 1]) - edge_starts_[p]);
  }
  bool has_prefix_views() const { return !demands_.has_any(kVisibility); }
  // With those, what led to the obstacle, which is the last.
  std::span<const Growth> growths() const { return growths_; }
  // Words of bits and writers looked at so far.
  std::uint64_t work() const { return work_; }

  // Once all have run.
  Execution execution() const;

 private:
  struct Version {
    Position position;
    ValueId value;
  };
  struct OpenRead {
    OpId read;
    // Among the key's versions, where 0 is the initial one.
    std::uint32_t version;
  };

  void depend_on(Position earlier, OpId operation);
  void start_past(TxnId t);
  std::uint32_t latest_seen(KeyId key);
  std::optional<std::uint32_t> choose(OpId read, std::uint32_t oldest);
  TxnId writer_of(KeyId key, std::uint32_t version) const {
    return version == 0 ? kInitialState : line_[versions_[key][version].position];
  }
  TxnId previous_included(TxnId t) const;
  std::optional<Obstacle> settle_reads(TxnId t);
  std::optional<Obstacle> grow_prefix(TxnId t);

  const Sources& sources_;
  const History& history_;
  Demands demands_;
  const CandidateOrder& line_;
  const IdVector<TxnId, bool>& included_;

  Position next_ = 0;
  ReachBand pasts_;
  std::vector<Edge> edges_;
  std::vector<std::size_t> edge_starts_;
  IdVector<KeyId, std::vector<Version>> versions_;
  IdVector<OpId, TxnId> chosen_;
  IdVector<OpId, TxnId> hiders_;
  IdVector<OpId, bool> has_alternatives_;
  std::unordered_map<OpId, std::vector<TxnId>> avoided_;
  std::vector<OpenRead> open_;
  std::vector<Growth> growths_;
  std::uint64_t work_ = 0;
};

}  // namespace isoproof::guessing
