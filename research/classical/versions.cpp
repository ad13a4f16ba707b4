#include "research/classical/versions.h"

#include <algorithm>

namespace isoproof::classical {
namespace {

constexpr std::string_view kIgnoresOwnWrite =
    "{transaction} reads {key} after writing it, and does not see its own write.";

void add_once(std::vector<TxnId>& ascending, TxnId t) {
  if (ascending.empty() || ascending.back() != t) ascending.push_back(t);
}

}  // namespace

Versions::Versions(const History& history)
    : history_(history),
      writers_(history.value_count(),
               [&](const auto& emit) {
                 for (const TxnId t : history.transactions()) {
                   for (const Operation& op : history.ops(t)) {
                     if (op.is_write()) emit(op.value(), t);
                   }
                 }
               }),
      installers_(history.key_count()) {
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::aborted) continue;
    for (const OpId o : history.op_ids(t)) {
      const KeyId key = history.op(o).key();
      if (history.op(o).is_write()) {
        add_once(installers_[key], t);
        continue;
      }
      Read& read = reads_.emplace_back(Read{o, t, key});
      history.is_list(key) ? trace_list(read) : trace_register(read);
    }
  }
}

std::vector<ValueId> Versions::written(TxnId t, KeyId key, OpId before) const {
  std::vector<ValueId> values;
  for (const OpId o : history_.op_ids(t)) {
    const Operation& op = history_.op(o);
    if (o < before && op.is_write() && op.key() == key) values.push_back(op.value());
  }
  return values;
}

// For a value that is not, or not in this place, part of another transaction's final version.
std::string_view Versions::fault_in(const Read& read, ValueId value) const {
  std::string_view fault = "{transaction} reads a value of {key} that no one had written.";
  for (const TxnId writer : writers_[value]) {
    if (writer == read.reader) continue;
    if (history_.status(writer) != Status::aborted) {
      return "G1b: {transaction} reads a version of {key} that is not its writer's final one.";
    }
    fault = "G1a: {transaction} reads a version of {key} that an aborted transaction wrote.";
  }
  return fault;
}

void Versions::trace_register(Read& read) const {
  const ValueId value = history_.op(read.op).value();
  if (const std::vector<ValueId> own = written(read.reader, read.key, read.op); !own.empty()) {
    if (own.back() == value) read.sources = {read.reader};
    if (own.back() != value) read.fault = kIgnoresOwnWrite;
    return;
  }
  if (value == history_.initial(read.key)) read.sources.push_back(kInitialState);
  for (const TxnId writer : writers_[value]) {
    if (writer == read.reader || history_.status(writer) == Status::aborted) continue;
    if (written(writer, read.key).back() == value) add_once(read.sources, writer);
  }
  if (read.sources.empty()) read.fault = fault_in(read, value);
}

// A version of a list is the one before it and all of one transaction's appends.
void Versions::trace_list(Read& read) const {
  const std::vector<ValueId> elements = history_.elements(history_.op(read.op).list());
  const std::vector<ValueId> own = written(read.reader, read.key, read.op);
  if (own.size() > elements.size() || !std::equal(own.rbegin(), own.rend(), elements.rbegin())) {
    read.fault = kIgnoresOwnWrite;
    return;
  }
  for (std::span rest(elements.data(), elements.size() - own.size()); !rest.empty();) {
    const std::span<const TxnId> writers = writers_[rest.front()];
    const TxnId writer = writers.empty() ? read.reader : writers.front();
    const std::vector<ValueId> appends = written(writer, read.key);
    if (writer == read.reader || history_.status(writer) == Status::aborted ||
        !std::ranges::equal(appends, rest.first(std::min(appends.size(), rest.size())))) {
      read.fault = fault_in(read, rest.front());
      return;
    }
    read.appenders.push_back(writer);
    rest = rest.subspan(appends.size());
  }
  if (!own.empty()) read.appenders.push_back(read.reader);
  read.sources = {read.appenders.empty() ? kInitialState : read.appenders.back()};
}

}  // namespace isoproof::classical
