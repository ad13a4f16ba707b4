#include "model/history_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <string>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

// Ids have 32 bits, and the encodings need room for helper points.
constexpr std::size_t kMaxItems = std::size_t{1} << 30;

std::uint64_t hash(std::string_view text) { return std::hash<std::string_view>{}(text); }

std::uint64_t hash(const Datum& datum, std::uint64_t salt) {
  const std::uint64_t bits = datum.kind == Datum::Kind::text ? hash(datum.text) : datum.bits;
  return mix(bits + (datum.write_id + salt) * 0xd6e8feb86659fd93ULL);
}

void check_room(std::size_t count, std::string_view what) {
  if (count >= kMaxItems) {
    throw InputError(fmt::format("more than the limit of {} {}", kMaxItems, what));
  }
}

}  // namespace

KeyId HistoryBuilder::key(const Datum& datum) {
  return key_table_.intern(
      hash(datum, 0), [&](KeyId known) { return history_.keys_[known] == datum; },
      [&] {
        check_room(history_.key_count(), "keys");
        const KeyId key = history_.keys_.add(datum);
        const ValueId initial = history_.values_.add(default_initial_);
        value_keys_.add(key);
        history_.initial_.add(initial);
        key_states_.add({.first_value = initial});
        return key;
      });
}

ValueId HistoryBuilder::value(KeyId key, const Datum& datum) {
  if (datum == default_initial_) return key_states_[key].first_value;
  return value_table_.intern(
      hash(datum, index(key)),
      [&](ValueId known) { return value_keys_[known] == key && history_.values_[known] == datum; },
      [&] {
        check_room(history_.value_count(), "values");
        value_keys_.add(key);
        return history_.values_.add(datum);
      });
}

void HistoryBuilder::set_initial(KeyId key, const Datum& value) {
  if (value.kind != Datum::Kind::null) use(key, Use::as_register);
  history_.initial_[key] = this->value(key, value);
}

void HistoryBuilder::set_default_initial(std::int64_t value) {
  default_initial_ = Datum::of(value);
}

SessionId HistoryBuilder::session(std::string_view name) {
  TextStore<SessionId>& names = history_.session_names_;
  if (last_session_ == kNone<SessionId> || names[last_session_] != name) {
    last_session_ = session_table_.intern(
        hash(name), [&](SessionId known) { return names[known] == name; },
        [&] { return names.add(name); });
  }
  return last_session_;
}

TxnId HistoryBuilder::begin(const TransactionHeader& header) {
  check_room(transaction_count(), "transactions");
  const TxnId t = history_.transactions_.add(
      {header.session ? session(*header.session) : kNone<SessionId>, header.line, header.status,
       header.session.has_value(), header.level});
  history_.transaction_names_.add(header.name.value_or(""));
  named_.push_back(header.name.has_value());
  history_.op_starts_.push_back(history_.op_starts_.back());

  const auto record = [&](IdVector<TxnId, Time>& column, std::optional<Time> time) {
    if (!time) return;
    if (*time == History::kNoTime) refuse(t, "a time is out of range");
    column.resize(index(t), History::kNoTime);
    column.push_back(*time);
  };
  if (header.start && header.end && *header.end < *header.start) {
    refuse(t, fmt::format("it ends at {}, before its start at {}", *header.end, *header.start));
  }
  if (header.level && info(*header.level).family != Family::commit_test) {
    refuse(t, fmt::format("its level must be a commit test, which {} is not",
                          info(*header.level).name));
  }
  record(history_.starts_, header.start);
  if (header.status != Status::unknown) record(history_.ends_, header.end);
  record(history_.commit_timestamps_, header.commit_timestamp);
  return t;
}

void HistoryBuilder::use(KeyId key, Use how) {
  Use& known = key_states_[key].use;
  if (known != Use::undecided && known != how) {
    refuse(key,
           "is used both as a register (written, given an initial value or read as one "
           "value) and as a list (appended to or read as a list)");
  }
  known = how;
}

void HistoryBuilder::add(Operation operation) {
  check_room(history_.operation_count(), "operations");
  history_.operations_.push_back(operation);
  ++history_.op_starts_.back();
}

void HistoryBuilder::read(KeyId key, const Datum& value) {
  if (value.kind != Datum::Kind::null) use(key, Use::as_register);
  add({OpKind::read, key, this->value(key, value)});
}

void HistoryBuilder::write(KeyId key, const Datum& value) {
  use(key, Use::as_register);
  add({OpKind::write, key, this->value(key, value)});
}

void HistoryBuilder::append(KeyId key, const Datum& element) {
  use(key, Use::as_list);
  const ValueId id = value(key, element);
  if (index(id) >= appended_.size()) appended_.resize(2 * history_.value_count());
  if (appended_[id]) {
    refuse(key, fmt::format("gets the element {} a second time; the elements of a list must be "
                            "unique",
                            to_json(element)));
  }
  appended_[id] = true;
  add({OpKind::append, key, id});
}

ListId HistoryBuilder::extend(KeyId key, ListId prefix, const Datum& element) {
  IdVector<ListId, ListNode>& lists = history_.lists_;
  const ListId first =
      prefix == kEmptyList ? key_states_[key].first_list : first_extension_[prefix];
  if (first != kNone<ListId> && history_.values_[lists[first].last] == element) return first;

  const ValueId last = value(key, element);
  const auto create = [&] {
    check_room(lists.size(), "lists");
    first_extension_.add(kNone<ListId>);
    return lists.add({prefix, last, lists[prefix].length + 1});
  };
  if (first == kNone<ListId>) {
    const ListId created = create();
    (prefix == kEmptyList ? key_states_[key].first_list : first_extension_[prefix]) = created;
    return created;
  }
  return list_table_.intern(
      mix(std::uint64_t{index(prefix)} << 32 | index(last)),
      [&](ListId known) { return lists[known].prefix == prefix && lists[known].last == last; },
      create);
}

void HistoryBuilder::read_list(KeyId key, std::span<const Datum> elements) {
  use(key, Use::as_list);
  ListId list = kEmptyList;
  for (const Datum& element : elements) list = extend(key, list, element);
  add({key, list});
}

void HistoryBuilder::reserve(std::size_t transactions, std::size_t operations) {
  history_.transactions_.reserve(transactions);
  history_.op_starts_.reserve(transactions + 1);
  history_.operations_.reserve(operations);
}

void HistoryBuilder::name_transactions() {
  const TextStore<TxnId>& given = history_.transaction_names_;
  InternTable<TxnId> table;
  const auto holder = [&](std::string_view name, TxnId claimant) {
    return table.intern(
        hash(name), [&](TxnId known) { return given[known] == name; }, [&] { return claimant; });
  };
  std::size_t named_count = 0;
  for (const TxnId t : history_.transactions()) {
    if (!named_[t]) continue;
    ++named_count;
    const TxnId other = holder(given[t], t);
    if (other == t) continue;
    refuse(t, history_.line(other) == 0 ? "an earlier transaction has the same id"
                                        : fmt::format("the transaction on line {} has the same id",
                                                      history_.line(other)));
  }
  if (named_count == transaction_count()) return;

  TextStore<TxnId> names;
  for (const TxnId t : history_.transactions()) {
    std::string name = named_[t] ? std::string(given[t]) : fmt::format("t{}", index(t) + 1);
    while (!named_[t] && named_count > 0 && holder(name, kNone<TxnId>) != kNone<TxnId>) name += '_';
    names.add(name);
  }
  history_.transaction_names_ = std::move(names);
}

void HistoryBuilder::name_sessions() {
  const bool may_clash = history_.session_count() > 0;
  for (const TxnId t : history_.transactions()) {
    if (history_.names_session(t)) continue;
    SessionId& own = history_.transactions_[t].session;
    if (!may_clash) {
      own = history_.session_names_.add(history_.name(t));
      continue;
    }
    const SessionId fresh = id_at<SessionId>(history_.session_count());
    for (std::string name(history_.name(t)); (own = session(name)) != fresh;) name += '_';
  }
  history_.members_ = {history_.session_count(), [&](const auto& emit) {
                         for (const TxnId t : history_.transactions()) emit(history_.session(t), t);
                       }};
}

void HistoryBuilder::turn_null_reads_into_lists() {
  for (const KeyState& state : key_states_) history_.is_list_.push_back(state.use == Use::as_list);
  if (std::ranges::count(key_states_, Use::as_list, &KeyState::use) == 0) return;
  for (Operation& operation : history_.operations_) {
    if (operation.kind() == OpKind::read && history_.is_list(operation.key())) {
      operation = {operation.key(), kEmptyList};
    }
  }
}

History HistoryBuilder::finish() && {
  value_table_ = {};
  value_keys_ = {};
  name_transactions();
  name_sessions();
  turn_null_reads_into_lists();
  return std::move(history_);
}

void HistoryBuilder::refuse(TxnId t, std::string_view cause) const {
  const std::string name =
      named_[t] ? printable(history_.name(t)) : fmt::format("number {}", index(t) + 1);
  const std::string line = history_.line(t) == 0 ? "" : fmt::format("line {}: ", history_.line(t));
  throw InputError(fmt::format("{}transaction {}: {}", line, name, cause));
}

void HistoryBuilder::refuse(KeyId key, std::string_view cause) const {
  const std::string message = fmt::format("key {} {}", to_json(history_.datum(key)), cause);
  if (transaction_count() == 0) throw InputError(message);
  refuse(id_at<TxnId>(transaction_count() - 1), message);
}

}  // namespace isoproof
