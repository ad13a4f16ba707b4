// The test of read-atomic: t sees everything it reads from.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/reference/replay/test_failure.h"

namespace isoproof::replaying {

// A source comes before t, so only a stale read can miss it: one whose key changes before t.
class SeesSources {
 public:
  explicit SeesSources(const Timeline& timeline)
      : timeline_(timeline), history_(timeline.history()) {}

  // `states` are t's read states, none of them empty. Call it at most once for each transaction.
  std::optional<TestFailure> find_unseen(TxnId t, std::span<const ReadStates> states);

 private:
  struct StaleRead {
    OpId op = kNone<OpId>;
    StateIndex last = 0;
  };

  void note_stale_reads(TxnId t, std::span<const ReadStates> states);
  std::optional<TestFailure> test_sources_of(OpId read, StateIndex first, StateIndex reader);
  std::optional<TestFailure> test_source(StateIndex source, StateIndex reader);
  OpId read_that_misses(StateIndex source);
  bool writes(StateIndex state, KeyId key);

  const Timeline& timeline_;
  const History& history_;
  // For each key, the present reader's stalest read of it.
  IdVector<KeyId, StaleRead> stalest_;
  std::vector<KeyId> stale_keys_;
  StateIndex oldest_ = 0;
  std::vector<StateIndex> tested_for_;
  std::optional<Groups<KeyId, StateIndex>> writers_;
};

}  // namespace isoproof::replaying
