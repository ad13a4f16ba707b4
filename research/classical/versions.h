// The versions that a history's transactions install, and which of them each read may have seen.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "model/history.h"
#include "support/groups.h"

namespace isoproof::classical {

struct Read {
  OpId op;
  TxnId reader;
  KeyId key;
  // The installers of the versions that it may have seen, or kInitialState. A read of the reader's
  // own write names the reader. Empty exactly if there is a `fault`.
  std::vector<TxnId> sources;
  // For a list: the transactions whose appends it shows, in order.
  std::vector<TxnId> appenders;
  // Why it saw no version that can be committed, as the text of a Breach.
  std::string_view fault;
};

class Versions {
 public:
  explicit Versions(const History& history);

  const History& history() const { return history_; }
  // The transactions that write or append to the key and did not abort.
  std::span<const TxnId> installers(KeyId key) const { return installers_[key]; }
  // The reads of every transaction that did not abort, in ascending order.
  std::span<const Read> reads() const { return reads_; }
  // What `t` writes or appends to the key, in order, before the given operation or in all.
  std::vector<ValueId> written(TxnId t, KeyId key, OpId before = kNone<OpId>) const;
  // Aborted transactions too.
  std::span<const TxnId> writers_of(ValueId value) const { return writers_[value]; }

 private:
  void trace_register(Read& read) const;
  void trace_list(Read& read) const;
  std::string_view fault_in(const Read& read, ValueId value) const;

  const History& history_;
  Groups<ValueId, TxnId> writers_;
  IdVector<KeyId, std::vector<TxnId>> installers_;
  std::vector<Read> reads_;
};

}  // namespace isoproof::classical
