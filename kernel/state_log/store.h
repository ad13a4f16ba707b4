// A store that runs transactions one step at a time, at a level that asks for complete states.
// Where that state is the parent, a transaction is one step. Otherwise it first takes its snapshot,
// and later commits. Every execution that passes the tests is a run of this store.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "model/history.h"
#include "support/deadline.h"

namespace isoproof::certifying {

class Store {
 public:
  static bool can_run(const History& history, const Guarantee& guarantee);
  // It heeds registers, and no lists. Heeding less only allows more runs.
  Store(const History& history, const Guarantee& guarantee, const Deadline& deadline);

  // Those whose next step is worth taking.
  std::vector<TxnId> moves() const;
  // Takes the transaction's next step, and then all harmless ones. False if it cannot be taken.
  bool move(TxnId t);
  std::size_t step_count() const { return steps_.size(); }
  void rewind(std::size_t step_count);

  bool has_finished() const { return ends_.empty(); }
  // Whether a value is needed more often than it can still be had. It looks at those that have been
  // overwritten from this step on, and for step 0 at all.
  bool is_starved(std::size_t first_step) const;
  // All that the future depends on, but for spent().
  std::string position() const;
  // The transactions of unknown outcome that have committed. Ascending.
  std::vector<TxnId> spent() const { return {spent_.begin(), spent_.end()}; }

 private:
  enum class Stage : std::uint8_t { waiting, has_snapshot, done };

  struct Access {
    KeyId key;
    ValueId value;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
    auto operator<=>(const Access&) const = default;
  };

  struct Transaction {
    // Of keys that it has not yet written, and its last write of each key.
    std::vector<Access> reads, writes;
    // The values that it reads and that nobody else can overwrite before it does.
    std::vector<ValueId> takes;
    bool is_required = false;
    // False if it misreads its own write.
    bool is_possible = true;
    bool has_two_steps = false;
    Time start, end;
    // Where sessions count: the previous one in its own, and the previous required one.
    TxnId previous = kNone<TxnId>, previous_required = kNone<TxnId>;
    // The first that does the same, where sessions do not tell them apart.
    TxnId twin;
    // Its place in `by_start_`.
    std::uint32_t rank = 0;
    Stage stage = Stage::done;
  };

  // How many transactions may still write a value, must still read it, and must still take it.
  struct Tally {
    int writers = 0, readers = 0, takers = 0;
    // Of unknown outcome.
    bool has_other_readers = false;
  };

  struct Step {
    TxnId moved;
    Stage from;
    TxnId session_was_at;
    std::vector<Access> overwritten;
  };

  void describe(TxnId t);
  void relate_transactions();
  template <typename Visit>
  void for_each_begun_in_time(const Visit& visit) const;
  bool can_step(TxnId t) const;
  bool is_harmless(TxnId t) const;
  void step(TxnId t);
  void set_stage(TxnId t, Stage stage);
  void count(TxnId t, int sign);
  void take_harmless_steps();

  const History& history_;
  Pacer pacer_;
  const bool is_serial_, forbids_conflicts_, keeps_sessions_, keeps_real_time_;

  IdVector<TxnId, Transaction> transactions_;
  std::vector<TxnId> by_start_;
  IdVector<KeyId, bool> has_set_reads_;

  IdVector<KeyId, ValueId> values_;
  IdVector<KeyId, int> locks_;
  IdVector<ValueId, Tally> tallies_;
  // The last of each session to have begun.
  IdVector<SessionId, TxnId> sessions_at_;
  // The ranks of the unfinished transactions, and the ends of those that have to finish.
  std::set<std::uint32_t> unfinished_;
  std::multiset<Time> ends_;
  std::set<TxnId> spent_;
  std::vector<Step> steps_;
};

}  // namespace isoproof::certifying
