// What clients read and wrote. A HistoryBuilder makes one, and it never changes afterwards.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/datum_store.h"
#include "model/level.h"
#include "model/operation.h"
#include "model/query_store.h"
#include "support/groups.h"
#include "support/id.h"

namespace isoproof {

enum class TxnId : std::uint32_t {};
enum class SessionId : std::uint32_t {};
// Operations are numbered through the whole history, in the order of their transactions.
enum class OpId : std::uint32_t {};

// Stands for the initial state where a writer is expected.
inline constexpr TxnId kInitialState = TxnId{0xfffffffeU};

using Time = std::int64_t;

enum class Status : std::uint8_t { committed, aborted, unknown };

// A list is a shorter list and one more element. A prefix always has the smaller id.
struct ListNode {
  ListId prefix;
  ValueId last;
  std::uint32_t length;
};

// Something that was done to the database during the run. It helps to explain, and is no evidence.
struct Fault {
  // Raw user text.
  std::string name;
  Time start = 0;
  // Unset if it outlasted the run.
  std::optional<Time> end = std::nullopt;
};

class History {
 public:
  std::size_t transaction_count() const { return transactions_.size(); }
  std::size_t operation_count() const { return operations_.size(); }
  std::size_t session_count() const { return session_names_.size(); }
  std::size_t key_count() const { return keys_.size(); }
  std::size_t value_count() const { return values_.size(); }
  std::size_t list_count() const { return lists_.size(); }

  // In the order of the file, aborted ones included.
  IdRange<TxnId> transactions() const { return ids<TxnId>(transaction_count()); }
  IdRange<SessionId> sessions() const { return ids<SessionId>(session_count()); }
  IdRange<KeyId> keys() const { return ids<KeyId>(key_count()); }

  Status status(TxnId t) const { return transactions_[t].status; }
  SessionId session(TxnId t) const { return transactions_[t].session; }
  // False for a transaction that is alone in a session because the file gave it none.
  bool names_session(TxnId t) const { return transactions_[t].names_session; }
  // The transaction's own commit test, for `mixed`.
  std::optional<Level> level(TxnId t) const { return transactions_[t].level; }
  // Where the file has it, from 1; 0 in formats without lines.
  std::uint32_t line(TxnId t) const { return transactions_[t].line; }
  // Unique in the history. Raw user text.
  std::string_view name(TxnId t) const { return transaction_names_[t]; }

  std::optional<Time> start(TxnId t) const { return time_in(starts_, t); }
  // Never set for an unknown outcome.
  std::optional<Time> end(TxnId t) const { return time_in(ends_, t); }
  // The database's own commit timestamp: a hint for the order, never evidence.
  std::optional<Time> commit_timestamp(TxnId t) const { return time_in(commit_timestamps_, t); }
  bool has_times() const { return !starts_.empty() || !ends_.empty(); }

  // Where it ran. Raw user text, and empty if the file does not say.
  std::string_view server(TxnId t) const {
    return index(t) < servers_.size() && servers_[t] != kNone<ServerId> ? server_names_[servers_[t]]
                                                                        : "";
  }
  bool has_servers() const { return !servers_.empty(); }
  // In the order of their starts.
  std::span<const Fault> faults() const { return faults_; }

  IdRange<OpId> op_ids(TxnId t) const { return {op_starts_[index(t)], op_starts_[index(t) + 1]}; }
  std::span<const Operation> ops(TxnId t) const {
    return {operations_.data() + op_starts_[index(t)], op_ids(t).size()};
  }
  const Operation& op(OpId o) const { return operations_[o]; }
  // Takes a binary search.
  TxnId transaction_of(OpId o) const;

  // Unique in the history. An unnamed session is called after its transaction.
  std::string_view name(SessionId s) const { return session_names_[s]; }
  std::span<const TxnId> members(SessionId s) const { return members_[s]; }

  // Those with a transaction that is not aborted. Only they need an execution.
  std::vector<SessionId> live_sessions() const;

  Datum datum(KeyId k) const { return keys_[k]; }
  Datum datum(ValueId v) const { return values_[v]; }
  bool is_list(KeyId k) const { return is_list_[k]; }
  // A null value where the key has no initial one.
  ValueId initial(KeyId k) const { return initial_[k]; }

  // A read accepts one value, or a set: all values of its key but some.
  bool is_set(ValueId v) const { return index(v) >= first_set_; }
  bool has_sets() const { return value_count() > first_set_; }
  // Ascending.
  std::span<const ValueId> rejected(ValueId set) const {
    return sets_[index(set) - first_set_].rejected;
  }
  KeyId key_of_set(ValueId set) const { return sets_[index(set) - first_set_].key; }
  // Takes a value of the read's key.
  bool accepts(ValueId read, ValueId value) const {
    return read == value || (is_set(read) && !std::ranges::binary_search(rejected(read), value));
  }
  // The value that the operation names: what it read or wrote, or the one that an r-not rules out.
  ValueId named_value(const Operation& op) const {
    return op.is_negation() ? rejected(op.value())[0] : op.value();
  }
  bool accepts_initial(const Operation& read) const {
    return accepts(read.value(), initial(read.key()));
  }

  bool has_scans() const { return !scans_.empty(); }
  std::span<const OpId> scans() const { return scans_; }
  // The key that stands for a scan itself. It is none of the file's. kNone without scans.
  KeyId scan_key() const { return scan_key_; }
  // These two take a scan or one of its reads, and a binary search.
  OpId scan_of(OpId o) const { return scans_[query_of(o)]; }
  Query query(OpId o) const { return queries_[query_of(o)]; }
  // Its rows come first.
  IdRange<OpId> reads_of_scan(OpId scan) const {
    return {index(scan) + 1, scan_ends_[query_of(scan)]};
  }
  IdRange<OpId> rows_of_scan(OpId scan) const;
  // What a file must say to have just these reads. In a part of a history, a scan has lost some.
  Query standalone_query(OpId scan) const;
  bool are_of_one_scan(OpId a, OpId b) const {
    return op(a).in_scan() && op(b).in_scan() && scan_of(a) == scan_of(b);
  }
  // Whether scans lack their absent reads of keys that never match. See absent_reads.h.
  bool omits_vacuous_reads() const { return omits_vacuous_reads_; }
  // Among its transaction's operations in the file, from 0. A scan's reads share the scan's.
  std::size_t place_in_file(OpId o) const;
  // These two count what the file has.
  std::size_t length_in_file(TxnId t) const {
    return ops(t).empty() ? 0 : place_in_file(OpId{op_ids(t).last - 1}) + 1;
  }
  std::size_t keys_in_file() const { return key_count() - (has_scans() ? 1 : 0); }

  // A copy whose scans have only the reads that are `kept`, as all other operations must be. Only
  // the ids of operations change.
  History with_only(const IdVector<OpId, bool>& kept) const;

  const ListNode& node(ListId list) const { return lists_[list]; }
  std::vector<ValueId> elements(ListId list) const;

 private:
  friend class HistoryBuilder;

  static constexpr Time kNoTime = std::numeric_limits<Time>::min();

  enum class ServerId : std::uint32_t {};

  struct Transaction {
    SessionId session;
    std::uint32_t line;
    Status status;
    bool names_session;
    std::optional<Level> level;
  };

  struct ValueSet {
    KeyId key;
    std::vector<ValueId> rejected;
  };

  // To be called for each operation in turn.
  void note_scan(OpId o);
  QueryId query_of(OpId o) const {
    return id_at<QueryId>(std::ranges::upper_bound(scans_, o) - scans_.begin() - 1);
  }

  // A column of times ends at the last transaction that has one.
  static std::optional<Time> time_in(const IdVector<TxnId, Time>& column, TxnId t) {
    if (index(t) >= column.size() || column[t] == kNoTime) return std::nullopt;
    return column[t];
  }

  IdVector<TxnId, Transaction> transactions_;
  TextStore<TxnId> transaction_names_;
  IdVector<TxnId, Time> starts_, ends_, commit_timestamps_;
  std::vector<std::uint32_t> op_starts_{0};
  IdVector<OpId, Operation> operations_;

  TextStore<ServerId> server_names_;
  IdVector<TxnId, ServerId> servers_;
  std::vector<Fault> faults_;

  TextStore<SessionId> session_names_;
  Groups<SessionId, TxnId> members_;

  DatumStore<KeyId> keys_;
  IdVector<KeyId, bool> is_list_;
  IdVector<KeyId, ValueId> initial_;
  DatumStore<ValueId> values_;
  IdVector<ListId, ListNode> lists_{ListNode{kEmptyList, kNone<ValueId>, 0}};
  // The sets have the last ids among the values.
  std::uint32_t first_set_ = std::numeric_limits<std::uint32_t>::max();
  std::vector<ValueSet> sets_;

  IdVector<QueryId, OpId> scans_;
  // After each one's last read.
  IdVector<QueryId, std::uint32_t> scan_ends_;
  QueryStore queries_;
  KeyId scan_key_ = kNone<KeyId>;
  bool scans_are_partial_ = false;
  bool omits_vacuous_reads_ = false;
};

}  // namespace isoproof
