// Moves commits in time so that few reads are stale, by simulated annealing (Kirkpatrick, Gelatt
// and Vecchi, 1983). Each step takes one transaction, works out for every moment in its leeway how
// stale the reads of its keys would be, and draws a moment accordingly (Gibbs sampling).
//
// Invariant: every transaction lies within its leeway, and each key's accesses are in the order of
// their moments.
#pragma once

#include <array>
#include <random>

#include "checker/hints/annealing/commit_times.h"

namespace isoproof::guessing {

class Annealer {
 public:
  explicit Annealer(CommitTimes& moments);

  // Moves each transaction once. It cools as `progress` goes from 0 to 1.
  void sweep(double progress, const Deadline& deadline);
  std::size_t stale_reads() const;

 private:
  // What one transaction does to one key.
  struct Access {
    double moment;
    // Each may be kNone.
    ValueId reads;
    ValueId writes;
    // Whether the value that it reads has one source. If so, each write in between counts, which
    // tells which way is better. If not, it only counts whether the last write has the value.
    bool has_one_source;
    // The reads whose one source is this write.
    std::int32_t readers;
  };
  // Once the transaction is past this moment, the staleness has changed by so much.
  struct Change {
    double moment;
    int stale;
  };

  void step(TxnId t);
  void add_changes(KeyId key, double now, CommitTimes::Range& range);
  double draw(CommitTimes::Range range);
  bool is_taken(KeyId key, double moment) const;
  void move(KeyId key, double from, double to);

  CommitTimes& moments_;
  const History& history_;
  Groups<TxnId, KeyId> keys_;
  Groups<KeyId, Access> accesses_;
  std::mt19937_64 random_;
  // By how much staler than the best.
  std::array<double, 16> odds_{};
  std::vector<Change> changes_;
  std::vector<double> totals_;
};

}  // namespace isoproof::guessing
