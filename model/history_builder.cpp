#include "model/history_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::size_t kSlotsPerSmallKey = 4;

constexpr std::string_view kRegisterAndList =
    "is used both as a register (written, given an initial value or read as one value) and as a "
    "list (appended to or read as a list)";

// Names are too short for a call to memcmp() to pay.
bool is_same_name(std::string_view a, std::string_view b) {
  return a.size() == b.size() && std::ranges::mismatch(a, b).in1 == a.end();
}

// Shorter first, so that counted names such as t9 and t10 ascend.
bool sorts_before(std::string_view a, std::string_view b) {
  if (a.size() != b.size()) return a.size() < b.size();
  const auto [left, right] = std::ranges::mismatch(a, b);
  return left != a.end() && *left < *right;
}

}  // namespace

KeyId HistoryBuilder::look_up_key(const Datum& datum) {
  KeyId key = find_key(datum);
  if (key == kNone<KeyId>) key = add_key(datum);
  if (datum.kind == Datum::Kind::integer &&
      datum.bits() < kSlotsPerSmallKey * history_.key_count()) {
    if (datum.bits() >= small_keys_.size()) small_keys_.resize(datum.bits() + 1, kNone<KeyId>);
    small_keys_[datum.bits()] = key;
  }
  return key;
}

KeyId HistoryBuilder::add_key(const Datum& datum) {
  const KeyId key = history_.keys_.add(datum);
  history_.initial_.add(values_.add_key(history_.values_));
  key_states_.emplace_back();
  check_sizes();
  key_table_.insert_new(hash_of(datum), key);
  return key;
}

KeyId HistoryBuilder::find_key(const Datum& datum) const {
  return key_table_.find(hash_of(datum),
                         [&](KeyId known) { return history_.keys_[known] == datum; });
}

ValueId HistoryBuilder::value(KeyId key, const Datum& datum) {
  const ValueId id = values_.listed(history_.values_, key, datum);
  return id != kNone<ValueId>
             ? id
             : values_.hashed(history_.values_, ValueTable::hash(key, datum), datum);
}

void HistoryBuilder::set_initial(KeyId key, const Datum& value) {
  if (value.kind != Datum::Kind::null) use(key, Use::as_register);
  history_.initial_[key] = this->value(key, value);
  key_states_[key].has_initial = true;
  if (value.is_array()) key_states_[key].has_array_value = true;
}

void HistoryBuilder::declare_register(KeyId key) {
  use(key, Use::as_register);
  key_states_[key].has_array_value = true;
}

SessionId HistoryBuilder::session(std::string_view name) {
  TextStore<SessionId>& names = history_.session_names_;
  return session_table_.intern(
      hash_of(name), [&](SessionId known) { return is_same_name(names[known], name); },
      [&] { return names.add(name); });
}

void HistoryBuilder::set_server(std::string_view name) {
  using ServerId = History::ServerId;
  TextStore<ServerId>& names = history_.server_names_;
  history_.servers_.resize(transaction_count(), kNone<ServerId>);
  history_.servers_[current_] = server_table_.intern(
      hash_of(name), [&](ServerId known) { return names[known] == name; },
      [&] { return names.add(name); });
}

void HistoryBuilder::add_fault(Fault fault) {
  const auto place = std::ranges::upper_bound(history_.faults_, fault.start, {}, &Fault::start);
  history_.faults_.insert(place, std::move(fault));
}

TxnId HistoryBuilder::find_transaction(std::string_view name) {
  const TextStore<TxnId>& names = history_.transaction_names_;
  if (greatest_name_ == kNone<TxnId> || sorts_before(names[greatest_name_], name)) {
    return kNone<TxnId>;
  }
  for (; names_in_table_ < transaction_count(); ++names_in_table_) {
    const TxnId t = id_at<TxnId>(names_in_table_);
    if (named_[t]) name_table_.insert_new(hash_of(names[t]), t);
  }
  return name_table_.find(hash_of(name), [&](TxnId known) { return names[known] == name; });
}

TxnId HistoryBuilder::begin(const TransactionHeader& header) {
  const TxnId namesake = header.name ? find_transaction(*header.name) : kNone<TxnId>;
  const TxnId t = create(header);
  if (namesake == kNone<TxnId>) return t;
  if (history_.line(namesake) != 0) {
    refuse(t, fmt::format("the transaction on line {} has the same id", history_.line(namesake)));
  }
  refuse(t, fmt::format("an earlier transaction {} has the same id", session_phrase(namesake)));
}

TxnId HistoryBuilder::begin_or_resume(const TransactionHeader& header) {
  const TxnId t = header.name ? find_transaction(*header.name) : kNone<TxnId>;
  if (t == kNone<TxnId>) return create(header);
  if (header.session && session(*header.session) != history_.session(t)) {
    refuse(t, fmt::format("it is {} here, but in session {} on line {}; an id must stand for one "
                          "transaction in the whole file",
                          session_phrase(t), printable(*header.session), header.line));
  }
  if (t != current_ && !interleaved_) {
    interleaved_ = true;
    for (const TxnId u : history_.transactions()) owners_.resize(history_.op_ids(u).last, u);
  }
  return current_ = t;
}

TxnId HistoryBuilder::create(const TransactionHeader& header) {
  if (transaction_count() >= kMaxItems) check_sizes();
  current_ =
      history_.transactions_.add({header.session ? session(*header.session) : kNone<SessionId>,
                                  header.line, header.status, header.session.has_value()});
  TextStore<TxnId>& names = history_.transaction_names_;
  if (header.name &&
      (greatest_name_ == kNone<TxnId> || sorts_before(names[greatest_name_], *header.name))) {
    greatest_name_ = current_;
  }
  names.add(header.name.value_or(""));
  named_.push_back(header.name.has_value());
  history_.op_starts_.push_back(history_.op_starts_.back());
  revise(current_, header);
  if (!header.server.empty()) set_server(header.server);
  return current_;
}

void HistoryBuilder::revise(TxnId t, const TransactionHeader& header) {
  history_.transactions_[t].status = header.status;
  history_.transactions_[t].level = header.level;
  const auto record = [&](IdVector<TxnId, Time>& column, std::optional<Time> time) {
    if (!time) return;
    if (*time == History::kNoTime) refuse(t, "a time is out of range");
    while (column.size() <= index(t)) column.push_back(History::kNoTime);
    column[t] = *time;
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
}

void HistoryBuilder::use(KeyId key, Use how) {
  Use& known = key_states_[key].use;
  if (known != Use::undecided && known != how) {
    refuse(key, kRegisterAndList);
  }
  known = how;
}

void HistoryBuilder::check_sizes() const {
  for (const auto& [count, what] : {std::pair{transaction_count(), "transactions"},
                                    {history_.operation_count(), "operations"},
                                    {history_.value_count() + pending_count_, "values"},
                                    {history_.list_count(), "lists"}}) {
    if (count >= kMaxItems)
      throw InputError(fmt::format("more than the limit of {} {}", kMaxItems, what));
  }
}

void HistoryBuilder::add_pending(OpKind kind, KeyId key, const Datum& value) {
  add({kind, key, values_.null(key)});
  Pending& pending = pending_[pending_count_++];
  pending.op = id_at<OpId>(history_.operation_count() - 1);
  pending.hash = ValueTable::hash(key, value);
  pending.value = value;
  if (value.has_text()) pending.text = value.text();
  pending.version = value.version();
  values_.prefetch(pending.hash);
  if (pending_count_ == pending_.size()) look_up_pending();
}

void HistoryBuilder::look_up_pending() {
  const std::span<const Pending> all = std::span(pending_).first(std::exchange(pending_count_, 0));
  for (const Pending& pending : all) values_.prefetch(history_.values_, pending.hash);
  for (const Pending& pending : all) {
    const Datum value = pending.value.is_plain()   ? pending.value
                        : pending.value.has_text() ? Datum(pending.value.kind, pending.text)
                                                   : Datum::of(pending.version);
    Operation& op = history_.operations_[pending.op];
    op = {op.kind(), op.key(), values_.hashed(history_.values_, pending.hash, value)};
  }
}

void HistoryBuilder::note_register(OpKind kind, KeyId key, const Datum& value) {
  if (kind == OpKind::write || value.kind != Datum::Kind::null) use(key, Use::as_register);
  if (kind == OpKind::write && value.is_array()) key_states_[key].has_array_value = true;
}

void HistoryBuilder::row(KeyId key, const Datum& value) {
  if (value.kind == Datum::Kind::null)
    refuse(key, "is in a scan's rows with the value null, which means no row");
  use(key, Use::as_register);
  if (query_.covers(history_.datum(key)) && query_.matches(value))
    return add_register_operation(OpKind::row, key, value);
  // An id that no write has.
  add({OpKind::stray_row, key, history_.values_.add(value)});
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
  const ListId first = first_extension(key, prefix);
  const ValueId last = value(key, element);
  const auto create = [&] {
    if (lists.size() >= kMaxItems) check_sizes();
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
  key_states_[key].has_array_read = true;
  ListId list = kEmptyList;
  for (const Datum& element : elements) {
    if (element.kind == Datum::Kind::null) {
      if (is_appended_to(key)) refuse(key, "is a list, and a list cannot hold null");
      return read(key, Datum::of_json(json_array(elements)));
    }
    const ListId usual = first_extension(key, list);
    const bool is_usual =
        usual != kNone<ListId> && history_.datum(history_.node(usual).last) == element;
    list = is_usual ? usual : extend(key, list, element);
  }
  add({key, list});
}

void HistoryBuilder::reserve(std::size_t transactions, std::size_t operations) {
  history_.transactions_.reserve(transactions);
  history_.op_starts_.reserve(transactions + 1);
  history_.operations_.reserve(operations);
}

void HistoryBuilder::make_room(double progress) {
  Room room{1 / progress};
  room.make_in(history_.transactions_, history_.starts_, history_.ends_,
               history_.commit_timestamps_, history_.op_starts_, history_.operations_,
               history_.lists_, first_extension_);
  history_.transaction_names_.make(room);
  history_.values_.make(room);
  values_.make(room, history_.values_,
               std::ranges::count_if(history_.operations_, &Operation::is_write));
  name_table_.reserve(room.expected(name_table_.size()));
  prefaulter_ = std::make_unique<Prefaulter>(std::move(room.areas));
}

void HistoryBuilder::group_operations() {
  if (!interleaved_) return;
  std::vector<std::uint32_t> starts(transaction_count() + 2);
  for (const TxnId t : owners_) ++starts[index(t) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  const IdVector<OpId, Operation> in_file_order = history_.operations_;
  for (const OpId o : ids<OpId>(in_file_order.size())) {
    history_.operations_[OpId{starts[index(owners_[o]) + 1]++}] = in_file_order[o];
  }
  starts.pop_back();
  history_.op_starts_ = std::move(starts);
}

void HistoryBuilder::name_transactions() {
  if (std::find(named_.begin(), named_.end(), false) == named_.end()) return;
  TextStore<TxnId> names;
  for (const TxnId t : history_.transactions()) {
    std::string name = named_[t] ? std::string(history_.name(t)) : fmt::format("t{}", index(t) + 1);
    while (!named_[t] && find_transaction(name) != kNone<TxnId>) name += '_';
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

// An array made of what was written one by one is most likely a list, with writes for appends.
void HistoryBuilder::refuse_list_read(OpId read, const IdVector<ValueId, bool>& written,
                                      bool key_is_written) {
  const Operation op = history_.op(read);
  const auto is_written = [&](ValueId v) { return index(v) < written.size() && written[v]; };
  if (key_is_written && !std::ranges::all_of(history_.elements(op.list()), is_written)) return;
  current_ = history_.transaction_of(read);
  refuse(op.key(), fmt::format("{}. A list starts empty and grows by appends; a register holds an "
                               "array only if one is written to it",
                               kRegisterAndList));
}

void HistoryBuilder::turn_list_reads_into_values() {
  IdVector<ValueId, bool> written(history_.value_count());
  IdVector<KeyId, bool> key_is_written(history_.key_count());
  for (const Operation& op : history_.operations_) {
    if (op.is_write()) {
      key_is_written[op.key()] = true;
      written[op.value()] = true;
    }
  }
  std::vector<Datum> items;
  for (const OpId o : ids<OpId>(history_.operation_count())) {
    Operation& op = history_.operations_[o];
    if (!op.reads_list() || history_.is_list(op.key())) continue;
    if (!key_states_[op.key()].has_array_value) {
      refuse_list_read(o, written, key_is_written[op.key()]);
    }
    items.clear();
    for (const ValueId item : history_.elements(op.list())) items.push_back(history_.datum(item));
    op = {OpKind::read, op.key(), value(op.key(), Datum::of_json(json_array(items)))};
  }
}

// Only now is it known what a read of an array, or of null, has read.
void HistoryBuilder::settle_lists(const Datum& other_initial) {
  const auto is_list = [&](const KeyState& state) {
    return state.use == Use::as_list ||
           (state.use == Use::undecided && state.has_array_read && !other_initial.is_array());
  };
  const bool has_lists = std::ranges::any_of(key_states_, is_list);
  // Among nothing but lists, a key that is only read as null is one more.
  const bool has_registers =
      !has_lists || std::ranges::count(key_states_, Use::as_register, &KeyState::use) > 0;
  bool has_array_values = false;
  for (const KeyId key : history_.keys()) {
    const KeyState& state = key_states_[key];
    history_.is_list_.push_back(is_list(state));
    if (history_.is_list(key)) continue;
    has_array_values = has_array_values || state.has_array_read;
    if (has_registers && !state.has_initial && key != history_.scan_key_)
      set_initial(key, other_initial);
  }
  if (has_array_values) turn_list_reads_into_values();
  if (!has_lists) return;
  for (Operation& operation : history_.operations_) {
    if (operation.kind() == OpKind::read && history_.is_list(operation.key())) {
      operation = {operation.key(), kEmptyList};
    }
  }
}

History HistoryBuilder::finish(const Datum& other_initial) && {
  prefaulter_.reset();
  look_up_pending();
  group_operations();
  settle_lists(other_initial);
  values_.forget_all_but_nulls();
  settle_scans();
  check_sizes();
  name_transactions();
  name_sessions();
  return std::move(history_);
}

std::string HistoryBuilder::session_phrase(TxnId t) const {
  if (!history_.names_session(t)) return "without a session";
  return "in session " + printable(history_.name(history_.session(t)));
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
  refuse(current_, message);
}

}  // namespace isoproof
