#include "kernel/certificate/reads.h"

#include <set>

#include "model/for_each_op.h"

namespace isoproof::certifying {

Reads::Reads(const History& history, std::span<const OpId> operations) : history_(history) {
  IdVector<ValueId, bool> is_read(history.value_count(), false);
  std::map<KeyId, std::set<ValueId>> sets;
  for (const OpId o : std::set(operations.begin(), operations.end())) {
    const Operation& op = history.op(o);
    if (op.reads_register()) is_read[op.value()] = true;
    if (op.reads_register() && history.is_set(op.value())) sets[op.key()].insert(op.value());
    if (!op.reads_list()) continue;
    for (const ValueId element : history.elements(op.list())) is_read[element] = true;
  }
  for_each_write(history, [&](TxnId t, OpId o) {
    const Operation& op = history.op(o);
    if (is_read[op.value()]) writes_[op.value()].push_back({t, o});
    const auto of_key = sets.find(op.key());
    if (of_key == sets.end()) return;
    for (const ValueId set : of_key->second) {
      if (history.accepts(set, op.value())) writes_[set].push_back({t, o});
    }
  });
}

std::vector<ValueId> Reads::values_written(TxnId t, KeyId key, OpId limit) const {
  std::vector<ValueId> values;
  for (const OpId o : history_.op_ids(t)) {
    const Operation& op = history_.op(o);
    if (o < limit && op.is_write() && op.key() == key) values.push_back(op.value());
  }
  return values;
}

bool Reads::is_last_write(OpId o) const {
  const TxnId t = history_.transaction_of(o);
  const KeyId key = history_.op(o).key();
  const auto writes_key = [&](const Operation& op) { return op.is_write() && op.key() == key; };
  return history_.op(o).is_write() &&
         std::ranges::none_of(history_.ops(t).subspan(index(o) + 1 - history_.op_ids(t).first),
                              writes_key);
}

bool Reads::follows_own_write(OpId o) const {
  return !values_written(history_.transaction_of(o), history_.op(o).key(), o).empty();
}

bool Reads::reads_from_outside(OpId o) const {
  return history_.op(o).reads_list() || (history_.op(o).reads_register() && !follows_own_write(o));
}

const std::vector<TxnId>& Reads::sources(OpId read) {
  const auto [entry, is_new] = sources_.try_emplace(read);
  if (!is_new) return entry->second;
  const Operation& op = history_.op(read);
  const TxnId reader = history_.transaction_of(read);
  if (history_.accepts_initial(op)) entry->second.push_back(kInitialState);
  for (const auto [writer, write] : writes_[op.value()]) {
    if (writer != reader && history_.status(writer) != Status::aborted && is_last_write(write))
      entry->second.push_back(writer);
  }
  return entry->second;
}

bool Reads::rule_out(const Certificate::Rivals& rivals, const TestsAsked& asked) {
  const TxnId overwriter = rivals.overwriter;
  const TxnId reader = history_.transaction_of(rivals.read);
  const Operation& op = history_.op(rivals.read);
  if (!op.reads_register() || !asked.preread(reader)) return false;
  if (overwriter != kNone<TxnId> &&
      !(asked.sees_in_real_time(overwriter, reader) && writes(overwriter, op.key()))) {
    return false;
  }
  const auto is_too_late = [&](TxnId t) {
    return t != kInitialState && asked.follows_in_real_time(reader, t);
  };
  const auto is_overwritten = [&](TxnId t) {
    return t == kInitialState || asked.follows_in_real_time(t, overwriter);
  };
  sources(rivals.read);
  std::erase_if(sources_[rivals.read], [&](TxnId t) {
    return overwriter == kNone<TxnId> ? is_too_late(t) : is_overwritten(t);
  });
  return true;
}

std::vector<TxnId> Reads::appender_of_each(OpId read) const {
  std::vector<TxnId> appenders;
  for (const ValueId element : history_.elements(history_.op(read).list())) {
    const auto found = writes_.find(element);
    appenders.push_back(found == writes_.end() ? kNone<TxnId> : found->second.front().writer);
  }
  return appenders;
}

std::optional<std::vector<TxnId>> Reads::first_appenders(OpId read) const {
  const TxnId reader = history_.transaction_of(read);
  const std::vector<ValueId> elements = history_.elements(history_.op(read).list());
  const std::vector<TxnId> appenders = appender_of_each(read);
  std::vector<TxnId> order;
  std::set<TxnId> seen;
  for (std::size_t place = 0; place < elements.size();) {
    const TxnId t = appenders[place];
    if (t == kNone<TxnId> || history_.status(t) == Status::aborted || !seen.insert(t).second)
      return std::nullopt;
    for (const ValueId element :
         values_written(t, history_.op(read).key(), t == reader ? read : kNone<OpId>)) {
      if (place == elements.size() || elements[place++] != element) return std::nullopt;
    }
    order.push_back(t);
  }
  const bool ends_in_own = !order.empty() && order.back() == reader;
  if (ends_in_own != follows_own_write(read)) return std::nullopt;
  return order;
}

}  // namespace isoproof::certifying
