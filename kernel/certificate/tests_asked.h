// Which tests one execution asks of each transaction.
#pragma once

#include <algorithm>
#include <initializer_list>

#include "model/history.h"

namespace isoproof::certifying {

class TestsAsked {
 public:
  // Only the session of `session_of` is tested; all are if it is kNone.
  TestsAsked(const History& history, const Guarantee& guarantee, TxnId session_of)
      : history_(history), guarantee_(guarantee), session_of_(session_of) {}

  // For the parts of a session test that bind every session.
  bool of_everyone(Level level) const { return guarantee_.has(level); }

  bool any_of(TxnId t, std::initializer_list<Level> levels) const {
    if (session_of_ != kNone<TxnId> && history_.session(t) != history_.session(session_of_))
      return false;
    return std::ranges::any_of(levels, [&](Level level) {
      return guarantee_.has(level) || (guarantee_.has(Level::mixed) && history_.level(t) == level);
    });
  }

  bool preread(TxnId t) const {
    using enum Level;
    return of_everyone(writes_follow_reads) || of_everyone(causal) || complete_state(t) ||
           any_of(t, {read_committed, read_atomic, parallel_snapshot_isolation, sequential,
                      transactional_causal, read_my_writes, monotonic_reads, monotonic_writes,
                      strong_session_read_committed, strong_read_committed, monotonic_atomic_view,
                      cursor_stability, repeatable_read, strong_session_read_atomic});
  }

  bool lists_are_prefixes(TxnId t) const {
    using enum Level;
    return any_of(t, {read_uncommitted, strong_session_read_uncommitted, strong_read_uncommitted});
  }

  bool complete_state(TxnId t) const {
    return parent_is_complete(t) || no_write_conflict(t) || any_of(t, {Level::prefix});
  }

  bool parent_is_complete(TxnId t) const {
    using enum Level;
    return any_of(t, {serializable, strong_session_serializable, strict_serializable});
  }

  bool no_write_conflict(TxnId t) const {
    using enum Level;
    return any_of(
        t, {snapshot_isolation, strong_session_snapshot_isolation, strong_snapshot_isolation});
  }

  bool snapshot_follows_session(TxnId t) const {
    using enum Level;
    return any_of(t, {strong_session_serializable, strong_session_snapshot_isolation, prefix});
  }

  bool commit_follows_session(TxnId t) const {
    using enum Level;
    return of_everyone(causal) || snapshot_follows_session(t) ||
           any_of(t, {sequential, transactional_causal, strong_session_read_uncommitted,
                      strong_session_read_committed, strong_session_read_atomic});
  }

  bool snapshot_follows_real_time(TxnId t) const {
    return any_of(t, {Level::strict_serializable, Level::strong_snapshot_isolation});
  }

  bool has_real_time(TxnId t) const {
    return snapshot_follows_real_time(t) ||
           any_of(t, {Level::strong_read_committed, Level::strong_read_uncommitted});
  }

  // Whether u committed, and ended before t started.
  bool ended_before(TxnId u, TxnId t) const {
    return history_.status(u) == Status::committed && history_.end(u) && history_.start(t) &&
           *history_.end(u) < *history_.start(t);
  }

  // The same, and t must therefore come after u.
  bool follows_in_real_time(TxnId u, TxnId t) const {
    return has_real_time(t) && ended_before(u, t);
  }

  // The same, and t's snapshot must hold u.
  bool sees_in_real_time(TxnId u, TxnId t) const {
    return snapshot_follows_real_time(t) && ended_before(u, t);
  }

 private:
  const History& history_;
  const Guarantee& guarantee_;
  TxnId session_of_;
};

}  // namespace isoproof::certifying
