// What the history alone says of some of its reads.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "kernel/certificate.h"
#include "kernel/certificate/tests_asked.h"

namespace isoproof::certifying {

class Reads {
 public:
  // Only `operations` may be asked about.
  Reads(const History& history, std::span<const OpId> operations);

  // Takes the rivals out of their read's sources. False if the tests give no ground for that.
  bool rule_out(const Certificate::Rivals& rivals, const TestsAsked& asked);

  // In order, and only those that come before `limit`.
  std::vector<ValueId> values_written(TxnId t, KeyId key, OpId limit = kNone<OpId>) const;
  bool writes(TxnId t, KeyId key) const { return !values_written(t, key).empty(); }
  bool is_last_write(OpId o) const;
  bool follows_own_write(OpId o) const;
  // A read of a list, or of a register that its transaction has not yet written.
  bool reads_from_outside(OpId o) const;

  // For a register that is read from outside: whose last write of the key it accepts, apart from
  // the reader and those that aborted. kInitialState comes first, if it is among them.
  const std::vector<TxnId>& sources(OpId read);

  // For a list: who appended the element at each place, or kNone.
  std::vector<TxnId> appender_of_each(OpId read) const;
  // For a list: the first appenders of its key, in order, if it has read states. Unset if it is not
  // made of the whole appends of such transactions, and then the reader's own so far.
  std::optional<std::vector<TxnId>> first_appenders(OpId read) const;

 private:
  struct Write {
    TxnId writer;
    OpId operation;
  };

  const History& history_;
  // For each value or element that was read, in the order of the history.
  std::unordered_map<ValueId, std::vector<Write>> writes_;
  std::map<OpId, std::vector<TxnId>> sources_;
};

}  // namespace isoproof::certifying
