// The states of one execution, and the read states of each operation in it.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "kernel/replay.h"

namespace isoproof::replaying {

// A read of a repeated value takes the latest write of it that is no later than `limit`.
struct ReadLimit {
  OpId read;
  StateIndex limit;
};

class Timeline {
 public:
  // `order` must outlive this, and hold no transaction twice.
  Timeline(const History& history, std::span<const TxnId> order, const Deadline& deadline);

  const History& history() const { return history_; }
  StateIndex final_state() const { return static_cast<StateIndex>(order_.size()); }
  // 0 for a transaction outside the execution.
  StateIndex pos(TxnId t) const { return pos_[t]; }
  TxnId producer(StateIndex state) const { return state == 0 ? kInitialState : order_[state - 1]; }
  // The last state before this one that wrote a key that this one writes, or 0.
  StateIndex last_conflict(StateIndex state) const { return last_conflict_[state]; }
  // For an element that the execution appends.
  StateIndex appended_at(ValueId element) const { return versions_[element].first; }

  // One interval for each operation of t. The next call overwrites them.
  std::span<const ReadStates> read_states(TxnId t);
  // Whether the list's elements that the execution appends are a prefix of the key's final list.
  bool shows_a_prefix(ListId list) const { return lists_[list].shows_a_prefix; }
  // Of a list that has read states: its last element that the reader did not append, or kNone.
  ValueId last_from_outside(ListId list, StateIndex reader) const {
    const ValueId last = history_.node(list).last;
    return list != kEmptyList && appended_at(last) == reader ? last_of_others_[last] : last;
  }

  // Fixes the writer that a read saw. False if no state that `writer` produced has the value.
  bool choose(OpId read, TxnId writer);
  // Lets t's open reads take a writer that comes after t, where there is one.
  void choose_later_writers(TxnId t);
  // Whether the execution gives some key the same value twice, or a read accepts a set.
  bool has_repeats() const { return !limits_.empty(); }
  // Whether the read is open, and some state up to `limit` has its value.
  bool allows(ReadLimit limit) const;
  // Only ever lowers. Returns the limit that restore() puts back.
  ReadLimit lower(ReadLimit limit);
  bool has_lowered() const { return has_lowered_; }
  void restore(ReadLimit limit) { limits_[limit.read] = limit.limit; }
  // What each read of a repeated value takes at present.
  std::vector<ReadChoice> choices();

 private:
  static constexpr StateIndex kNoLimit = std::numeric_limits<StateIndex>::max();
  // In `versions_`, sends the reader on to `repeats_`.
  static constexpr StateIndex kRepeated = std::numeric_limits<StateIndex>::max();

  struct ListFacts {
    // How many of its elements the execution appends.
    std::uint32_t committed = 0;
    bool shows_a_prefix = true;
    // The key's final list starts with this one.
    bool is_prefix = true;
  };
  // A write, even one that its transaction replaces.
  struct Version {
    StateIndex state;
    ValueId value;
  };

  struct OwnWrite {
    std::uint64_t visit = 0;
    ValueId value;
  };

  void find_versions(Pacer& pacer);
  void examine_lists(Pacer& pacer);
  bool is_repeated(const Operation& op) const {
    return op.reads_register() && versions_[op.value()].first == kRepeated;
  }
  void find_key_versions();
  // Empty if no state has a value that `value` accepts.
  ReadStates earliest_version(ValueId value) const;
  static std::span<const Version>::iterator first_after(std::span<const Version> versions,
                                                        StateIndex state, std::uint32_t& last);
  ReadStates latest_version(ValueId value, StateIndex limit) const;
  ReadStates states_holding(OpId read, StateIndex parent) const;
  ReadStates after_own_write(const Operation& read, ValueId written, StateIndex parent) const;

  const History& history_;
  std::span<const TxnId> order_;
  IdVector<TxnId, StateIndex> pos_;
  std::vector<StateIndex> last_conflict_;
  // The states in which a register has a value, or a list ends in an element.
  IdVector<ValueId, ReadStates> versions_;
  Groups<ValueId, ReadStates> repeats_;
  // Only where reads accept sets, which count as repeated values.
  Groups<KeyId, Version> key_versions_;
  mutable IdVector<KeyId, std::uint32_t> last_lookups_;
  IdVector<KeyId, StateIndex> first_write_;
  IdVector<ListId, ListFacts> lists_;
  // For each element, the last one that an earlier transaction appended to its key.
  IdVector<ValueId, ValueId> last_of_others_;
  IdVector<OpId, StateIndex> limits_;
  IdVector<OpId, bool> chosen_;
  bool has_lowered_ = false;

  std::uint64_t visit_ = 0;
  IdVector<KeyId, OwnWrite> own_writes_;
  std::vector<ReadStates> intervals_;
};

}  // namespace isoproof::replaying
