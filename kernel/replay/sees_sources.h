// The tests in which t sees those that it depends on directly.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernel/replay/test_failure.h"

namespace isoproof::replaying {

// A source comes before t, so only a stale read can miss it: one whose key changes before t.
class SeesSources {
 public:
  explicit SeesSources(const Timeline& timeline)
      : timeline_(timeline), history_(timeline.history()) {}

  // `states` are t's read states, none of them empty.
  // Of read-atomic: t sees everything it reads from.
  std::optional<TestFailure> find_unseen(TxnId t, std::span<const ReadStates> states);
  // Of monotonic-atomic-view: the same, for the operations after the read.
  std::optional<TestFailure> find_unseen_by_later_reads(TxnId t,
                                                        std::span<const ReadStates> states);
  // t sees the earlier transactions of its session.
  std::optional<TestFailure> find_unseen_in_session(TxnId t, std::span<const ReadStates> states);

 private:
  struct StaleRead {
    OpId op = kNone<OpId>;
    StateIndex last = 0;
  };

  // A transaction that t reads from, and its first read that does.
  struct Source {
    StateIndex state;
    OpId read;
  };

  void forget_stale_reads();
  void note_if_stale(OpId o, StateIndex last, StateIndex parent);
  void find_sources(TxnId t, std::span<const ReadStates> states);
  std::optional<TestFailure> test_source(const Source& source);
  OpId read_that_misses(StateIndex source);
  bool writes(StateIndex state, KeyId key);

  const Timeline& timeline_;
  const History& history_;
  // For each key, the present reader's stalest read of it.
  IdVector<KeyId, StaleRead> stalest_;
  std::vector<KeyId> stale_keys_;
  // In the order of their reads. Those that every read sees are left out.
  std::vector<Source> sources_;
  std::vector<bool> is_source_;
  std::optional<Groups<KeyId, std::pair<SessionId, StateIndex>>> session_writers_;
  std::optional<Groups<KeyId, StateIndex>> writers_;
};

}  // namespace isoproof::replaying
