// Which writes could explain each read. It depends on the history alone, so all levels share it.
#pragma once

#include <span>

#include "model/history.h"
#include "support/deadline.h"

namespace isoproof {

enum class Origin : std::uint8_t {
  // A write, or a read that returns its own transaction's latest write.
  none,
  // No execution gives the read a read state.
  impossible,
  // One write, or the initial state, explains it. For a list, that is the last element's append.
  unique,
  // Several do.
  ambiguous,
  // A list read after the transaction's own appends, which shows the parent state's list. It is
  // like `unique`, but the parent has to be among its read states.
  parent_list,
};

class Sources {
 public:
  Sources(const History& history, const Deadline& deadline);

  const History& history() const { return history_; }
  Origin origin(OpId o) const { return origins_[o]; }
  bool has_one_source(OpId o) const {
    return origins_[o] == Origin::unique || origins_[o] == Origin::parent_list;
  }
  // For a read that has one. It may be kInitialState.
  TxnId source(OpId o) const { return sources_[o]; }
  // For `ambiguous`: calls `visit` with each source, the initial state included.
  template <typename Visit>
  void for_each_candidate(TxnId reader, OpId o, const Visit& visit) const {
    const Operation& read = history_.op(o);
    if (history_.accepts_initial(read)) visit(kInitialState);
    if (history_.is_set(read.value())) {
      for (const auto [writer, value] : key_writers_[read.key()]) {
        if (writer != reader && history_.accepts(read.value(), value)) visit(writer);
      }
      return;
    }
    for (const TxnId writer : writers_[read.value()]) {
      if (writer != reader) visit(writer);
    }
  }

  // Whether `o` is its transaction's last write or append of the key.
  bool is_last_write(OpId o) const { return sources_[o] == kLastWrite; }
  bool writes_anything(TxnId t) const { return writes_anything_[t]; }
  // Whether another transaction read a value or an element that `t` may have written.
  bool may_be_observed(TxnId t) const { return observed_[t]; }
  bool has_ambiguous_reads() const { return has_ambiguous_reads_; }
  std::size_t last_write_count() const { return writers_.item_count(); }
  std::size_t outside_read_count() const { return outside_read_count_; }
  bool has_lists() const { return history_.list_count() > 1; }

  // Who appended an element: kNone for nobody, or for an aborted transaction.
  TxnId appender(ValueId element) const { return appends_[element].transaction; }
  // The append itself, under the same terms.
  OpId append(ValueId element) const { return appends_[element].operation; }
  // kInitialState for the empty list.
  TxnId last_appender(ListId list) const {
    return list == kEmptyList ? kInitialState : appender(history_.node(list).last);
  }
  // The list that a read with a source found, without the reader's own appends.
  ListId outside_part(TxnId reader, OpId o) const;

 private:
  // No transaction has this id.
  static constexpr TxnId kLastWrite = TxnId{1U << 31};

  struct Append {
    TxnId transaction = kNone<TxnId>;
    OpId operation = kNone<OpId>;
    // The same transaction's append to the key just before this one.
    ValueId previous = kNone<ValueId>;
  };

  struct KeyWriter {
    TxnId transaction;
    ValueId value;
  };

  void find_writes(const Deadline& deadline);
  bool has_many_writers(ValueId accepted) const;
  void find_possible_lists();
  void find_reads(const Deadline& deadline);
  void find_observed();
  Origin resolve_register(TxnId t, OpId o, OpId own_write);
  Origin resolve_list(TxnId t, OpId o, OpId own_append);
  bool ends_a_transaction(ListId list) const;

  const History& history_;
  IdVector<OpId, Origin> origins_;
  IdVector<OpId, TxnId> sources_;
  // The transactions, aborted ones apart, whose last write of the key is the value.
  Groups<ValueId, TxnId> writers_;
  // The same for each key, where reads accept sets.
  Groups<KeyId, KeyWriter> key_writers_;
  // Known to have many writers, which takes long to count for a set.
  IdVector<ValueId, bool> is_ambiguous_;
  IdVector<ValueId, Append> appends_;
  // Made of whole runs of one transaction's appends, but for the last run.
  IdVector<ListId, bool> possible_;
  IdVector<TxnId, bool> writes_anything_;
  IdVector<TxnId, bool> observed_;
  bool has_ambiguous_reads_ = false;
  std::size_t outside_read_count_ = 0;
};

}  // namespace isoproof
