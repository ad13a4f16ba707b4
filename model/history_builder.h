#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/history.h"
#include "model/value_table.h"
#include "support/intern_table.h"
#include "support/prefault.h"

namespace isoproof {

// Everything about a transaction but its operations. Text is copied.
struct TransactionHeader {
  // Defaults to "t1", "t2", ... by position.
  std::optional<std::string_view> name;
  std::optional<std::string_view> session;
  Status status = Status::committed;
  std::optional<Time> start;
  std::optional<Time> end;
  std::optional<Time> commit_timestamp;
  std::optional<Level> level;
  std::uint32_t line = 0;
  std::string_view server = {};
};

// The one way to make a History. It throws InputError, naming the transaction and its line, for
// what no history may hold: a repeated name, an end before its start, an element appended twice,
// or a key used both as a register and as a list.
class HistoryBuilder {
 public:
  KeyId key(const Datum& datum) {
    const bool is_small = datum.kind == Datum::Kind::integer && datum.bits() < small_keys_.size();
    const KeyId known = is_small ? small_keys_[datum.bits()] : kNone<KeyId>;
    return known != kNone<KeyId> ? known : look_up_key(datum);
  }
  // Starts to fetch what an operation on the key will need.
  void prefetch(KeyId key) const {
    __builtin_prefetch(&key_states_[key]);
    values_.prefetch(key);
  }
  // kNone for a key that key() has not been given.
  KeyId find_key(const Datum& datum) const;
  bool is_appended_to(KeyId key) const { return key_states_[key].use == Use::as_list; }
  bool has_initial(KeyId key) const { return key_states_[key].has_initial; }
  // Whether the key is a register of which an array has been read or written.
  bool holds_arrays(KeyId key) const {
    const KeyState& state = key_states_[key];
    return state.use == Use::as_register && (state.has_array_value || state.has_array_read);
  }

  // These may be called at any time before finish().
  void set_initial(KeyId key, const Datum& value);
  // Whatever the file does with the key, its arrays are values.
  void declare_register(KeyId key);
  void add_fault(Fault fault);

  // The operations that follow belong to this transaction.
  TxnId begin(const TransactionHeader& header);
  // For files that interleave transactions: goes on with the one of this name, if there is one. Of
  // the rest of the header, only the session then counts, and it must be the same.
  TxnId begin_or_resume(const TransactionHeader& header);
  // Replaces the status and level, and sets the times that `header` has.
  void revise(TxnId t, const TransactionHeader& header);

  // Null also serves for an empty list.
  void read(KeyId key, const Datum& value) { read_or_write(OpKind::read, key, value); }
  // Where the key turns out to be a register, this reads an array that has these items.
  void read_list(KeyId key, std::span<const Datum> elements);
  void write(KeyId key, const Datum& value) { read_or_write(OpKind::write, key, value); }
  // Spares the caller a branch that cannot be predicted.
  [[gnu::always_inline]] void read_or_write(OpKind kind, KeyId key, const Datum& value) {
    if (key_states_[key].use != Use::as_register || value.is_array())
      note_register(kind, key, value);
    add_register_operation(kind, key, value);
  }
  void append(KeyId key, const Datum& element);
  void read_not(KeyId key, const Datum& value);
  // Its rows follow, and finish() adds its absent reads.
  void scan(const Query& query);
  void row(KeyId key, const Datum& value);

  // Also adds those that accept every version. See absent_reads.h.
  void keep_vacuous_reads() { absent_reads_ = Absent::all; }
  // For a part of a history: scans have only the absent reads that are given.
  void take_absent_reads_as_given() { absent_reads_ = Absent::given; }
  // Of a key that has no row if it is null, or if it holds any value but these.
  void absent(KeyId key) { add({OpKind::absent, key, values_.null(key)}); }
  void absent(KeyId key, std::span<const Datum> rejected) {
    read_set(OpKind::absent, key, rejected);
  }

  // Spares the copies of growing. A caller must have seen evidence for the counts.
  void reserve(std::size_t transactions, std::size_t operations);
  // The same, for a caller that knows only what share of its input it has given, from 0 to 1. It
  // may say so as often as it likes.
  void anticipate(double progress) {
    if (progress < kSample) return;
    if (!prefaulter_) make_room(progress);
    prefaulter_->keep_ahead_of(progress);
  }
  std::size_t transaction_count() const { return history_.transaction_count(); }

  // `other_initial` goes to every register that set_initial() has not named.
  History finish(const Datum& other_initial = {}) &&;

 private:
  // Ids have 30 bits in an operation.
  static constexpr std::size_t kMaxItems = std::size_t{1} << 30;
  // The share of an input from which the size of the whole is estimated.
  static constexpr double kSample = 1.0 / 16;

  enum class Use : std::uint8_t { undecided, as_register, as_list };

  enum class Absent : std::uint8_t { constraining, all, given };

  struct KeyState {
    Use use = Use::undecided;
    bool has_initial = false;
    // Written, or as the initial value.
    bool has_array_value = false;
    bool has_array_read = false;
    // The one-element list that was read first.
    ListId first_list = kNone<ListId>;
  };

  // An operation whose value has not been looked up yet. Each lookup would wait for memory; made a
  // few dozen at a time, after a prefetch, they hardly wait at all.
  struct Pending {
    OpId op;
    std::uint64_t hash;
    Datum value;
    // Copies of what the caller only lent.
    std::string text;
    Datum::Version version;
  };

  KeyId look_up_key(const Datum& datum);
  KeyId add_key(const Datum& datum);
  ValueId value(KeyId key, const Datum& datum);
  void add_register_operation(OpKind kind, KeyId key, const Datum& value) {
    const ValueId id = values_.listed(history_.values_, key, value);
    id == kNone<ValueId> ? add_pending(kind, key, value) : add({kind, key, id});
  }
  void add_pending(OpKind kind, KeyId key, const Datum& value);
  void note_register(OpKind kind, KeyId key, const Datum& value);
  void look_up_pending();
  TxnId find_transaction(std::string_view name);
  TxnId create(const TransactionHeader& header);
  void make_room(double progress);
  void group_operations();
  ListId first_extension(KeyId key, ListId prefix) const {
    return prefix == kEmptyList ? key_states_[key].first_list : first_extension_[prefix];
  }
  // Unless that gives the first extension.
  ListId extend(KeyId key, ListId prefix, const Datum& element);
  SessionId session(std::string_view name);
  void set_server(std::string_view name);
  void use(KeyId key, Use how);
  void add(Operation operation) {
    history_.operations_.push_back(operation);
    ++history_.op_starts_.back();
    if (interleaved_) owners_.push_back(current_);
    if (history_.operation_count() + history_.value_count() >= kMaxItems) check_sizes();
  }
  void check_sizes() const;
  void name_transactions();
  void name_sessions();
  // These four are in history_builder_scans.cpp. Until finish(), the ids of sets count down from
  // the greatest.
  ValueId set_without(KeyId key, std::span<const ValueId> rejected);
  void read_set(OpKind kind, KeyId key, std::span<const Datum> rejected);
  void settle_scans();
  void add_absent_reads();
  void settle_lists(const Datum& other_initial);
  void turn_list_reads_into_values();
  void refuse_list_read(OpId read, const IdVector<ValueId, bool>& written, bool key_is_written);
  std::string session_phrase(TxnId t) const;
  [[noreturn]] void refuse(TxnId t, std::string_view cause) const;
  [[noreturn]] void refuse(KeyId key, std::string_view cause) const;

  History history_;
  // Most workloads number their keys from zero. This is a short cut to some of those in the table.
  std::vector<KeyId> small_keys_;
  IdVector<KeyId, KeyState> key_states_;
  IdVector<ValueId, bool> appended_;
  // The first extension of each list. Others are rare, and go in the table.
  IdVector<ListId, ListId> first_extension_{kNone<ListId>};
  std::unique_ptr<Prefaulter> prefaulter_;
  std::array<Pending, 32> pending_{};
  std::size_t pending_count_ = 0;

  TxnId current_ = kNone<TxnId>;
  // Each operation's transaction, kept only once one has been resumed.
  bool interleaved_ = false;
  IdVector<OpId, TxnId> owners_;

  IdVector<TxnId, bool> named_;
  // A name that sorts after this transaction's is new. While all do, the table can stay empty.
  TxnId greatest_name_ = kNone<TxnId>;
  std::size_t names_in_table_ = 0;
  InternTable<TxnId> name_table_;

  Absent absent_reads_ = Absent::constraining;
  // Of the last scan.
  Query query_;
  // Each scan's transaction, in the order given.
  IdVector<QueryId, TxnId> scanners_;
  InternTable<ValueId> set_table_;

  InternTable<KeyId> key_table_;
  ValueTable values_;
  InternTable<ListId> list_table_;
  InternTable<SessionId> session_table_;
  InternTable<History::ServerId> server_table_;
};

}  // namespace isoproof
