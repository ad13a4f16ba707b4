// What clients read and wrote. A HistoryBuilder makes one, and it never changes afterwards.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/datum_store.h"
#include "model/level.h"
#include "support/groups.h"
#include "support/id.h"

namespace isoproof {

enum class TxnId : std::uint32_t {};
enum class SessionId : std::uint32_t {};
enum class KeyId : std::uint32_t {};
// Operations are numbered through the whole history, in the order of their transactions.
enum class OpId : std::uint32_t {};
// One value, or one list element, of one key. Equal values of different keys have different ids.
enum class ValueId : std::uint32_t {};
// One list of one key. Equal lists share an id, and lists share their prefixes.
enum class ListId : std::uint32_t {};

// Stands for the initial state where a writer is expected.
inline constexpr TxnId kInitialState = TxnId{0xfffffffeU};
inline constexpr ListId kEmptyList = ListId{0};

using Time = std::int64_t;

enum class Status : std::uint8_t { committed, aborted, unknown };

// Every read of a list key is a `read_list`, even where the file said null.
enum class OpKind : std::uint8_t { read, read_list, write, append };

class Operation {
 public:
  static constexpr std::size_t kMaxKeys = std::size_t{1} << 30;

  Operation(OpKind kind, KeyId key, ValueId value) : head_(pack(kind, key)), body_(index(value)) {}
  Operation(KeyId key, ListId list) : head_(pack(OpKind::read_list, key)), body_(index(list)) {}

  OpKind kind() const { return static_cast<OpKind>(head_ & 3); }
  KeyId key() const { return KeyId{head_ >> 2}; }
  bool is_read() const { return kind() <= OpKind::read_list; }
  // A write or an append.
  bool is_write() const { return !is_read(); }
  // For every kind but `read_list`.
  ValueId value() const { return ValueId{body_}; }
  // For `read_list`.
  ListId list() const { return ListId{body_}; }

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
  auto operator<=>(const Operation&) const = default;

 private:
  static std::uint32_t pack(OpKind kind, KeyId key) {
    return index(key) << 2 | static_cast<std::uint32_t>(kind);
  }
  std::uint32_t head_;
  std::uint32_t body_;
};

// A list is a shorter list and one more element. A prefix always has the smaller id.
struct ListNode {
  ListId prefix;
  ValueId last;
  std::uint32_t length;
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

  const ListNode& node(ListId list) const { return lists_[list]; }
  std::vector<ValueId> elements(ListId list) const;

 private:
  friend class HistoryBuilder;

  static constexpr Time kNoTime = std::numeric_limits<Time>::min();

  struct Transaction {
    SessionId session;
    std::uint32_t line;
    Status status;
    bool names_session;
    std::optional<Level> level;
  };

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

  TextStore<SessionId> session_names_;
  Groups<SessionId, TxnId> members_;

  DatumStore<KeyId> keys_;
  IdVector<KeyId, bool> is_list_;
  IdVector<KeyId, ValueId> initial_;
  DatumStore<ValueId> values_;
  IdVector<ListId, ListNode> lists_{ListNode{kEmptyList, kNone<ValueId>, 0}};
};

}  // namespace isoproof
