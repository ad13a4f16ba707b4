#include "encodings/sources.h"

#include <algorithm>

#include "model/for_each_op.h"

namespace isoproof {
namespace {

// The latest write of each key within the transaction being scanned.
class OwnWrites {
 public:
  explicit OwnWrites(const History& history) : latest_(history.key_count(), kNone<OpId>) {}

  OpId find(KeyId key, IdRange<OpId> transaction) const {
    const OpId latest = latest_[key];
    return index(latest) - transaction.first < transaction.size() ? latest : kNone<OpId>;
  }
  void record(KeyId key, OpId write) { latest_[key] = write; }

 private:
  IdVector<KeyId, OpId> latest_;
};

}  // namespace

Sources::Sources(const History& history, const Deadline& deadline)
    : history_(history),
      origins_(history.operation_count(), Origin::none),
      sources_(history.operation_count(), kNone<TxnId>),
      writes_anything_(history.transaction_count(), false) {
  is_ambiguous_.assign(history.value_count(), false);
  find_writes(deadline);
  find_possible_lists();
  find_reads(deadline);
  find_observed();
}

void Sources::find_writes(const Deadline& deadline) {
  Pacer pacer(deadline);
  if (has_lists()) appends_.resize(history_.value_count());
  OwnWrites own(history_);
  for_each_write(history_, [&](TxnId t, OpId o) {
    pacer.tick();
    if (history_.status(t) == Status::aborted) return;
    const Operation& op = history_.op(o);
    const OpId earlier = own.find(op.key(), history_.op_ids(t));
    if (earlier != kNone<OpId>) sources_[earlier] = kNone<TxnId>;
    sources_[o] = kLastWrite;
    own.record(op.key(), o);
    writes_anything_[t] = true;
    if (op.appends() && has_lists()) {
      appends_[op.value()] = {
          t, o, earlier == kNone<OpId> ? kNone<ValueId> : history_.op(earlier).value()};
    }
  });
  const auto for_each_last_write = [&](const auto& visit) {
    for_each_op(
        history_, history_.transactions(), [&](TxnId, OpId o) { return sources_[o] == kLastWrite; },
        [&](TxnId t, OpId o) {
          pacer.tick();
          visit(t, history_.op(o));
        });
  };
  writers_ = {history_.value_count(), [&](const auto& emit) {
                for_each_last_write([&](TxnId t, const Operation& op) { emit(op.value(), t); });
              }};
  if (!history_.has_sets()) return;
  key_writers_ = {history_.key_count(), [&](const auto& emit) {
                    for_each_last_write([&](TxnId t, const Operation& op) {
                      emit(op.key(), KeyWriter{t, op.value()});
                    });
                  }};
}

bool Sources::has_many_writers(ValueId accepted) const {
  if (!history_.is_set(accepted)) return writers_[accepted].size() > 2;
  std::size_t count = key_writers_[history_.key_of_set(accepted)].size();
  for (const ValueId value : history_.rejected(accepted)) count -= writers_[value].size();
  return count > 2;
}

bool Sources::ends_a_transaction(ListId list) const {
  return list == kEmptyList || (possible_[list] && is_last_write(append(history_.node(list).last)));
}

void Sources::find_possible_lists() {
  possible_.assign(history_.list_count(), true);
  for (std::size_t i = 1; i < history_.list_count(); ++i) {
    const ListNode& node = history_.node(id_at<ListId>(i));
    const Append& append = appends_[node.last];
    const bool continues_run = append.previous != kNone<ValueId>;
    possible_[id_at<ListId>(i)] =
        append.transaction != kNone<TxnId> && possible_[node.prefix] &&
        (continues_run
             ? history_.node(node.prefix).last == append.previous
             : ends_a_transaction(node.prefix) && last_appender(node.prefix) != append.transaction);
  }
}

ListId Sources::outside_part(TxnId reader, OpId o) const {
  ListId list = history_.op(o).list();
  while (last_appender(list) == reader) list = history_.node(list).prefix;
  return list;
}

Origin Sources::resolve_register(TxnId t, OpId o, OpId own_write) {
  const Operation& read = history_.op(o);
  if (own_write != kNone<OpId>) {
    return history_.accepts(read.value(), history_.op(own_write).value()) ? Origin::none
                                                                          : Origin::impossible;
  }
  if (is_ambiguous_[read.value()] || has_many_writers(read.value())) {
    is_ambiguous_[read.value()] = true;
    return Origin::ambiguous;
  }
  int count = 0;
  for_each_candidate(t, o, [&](TxnId candidate) {
    sources_[o] = candidate;
    ++count;
  });
  return count == 0 ? Origin::impossible : count == 1 ? Origin::unique : Origin::ambiguous;
}

Origin Sources::resolve_list(TxnId t, OpId o, OpId own_append) {
  const ListId list = history_.op(o).list();
  if (!possible_[list]) return Origin::impossible;
  if (own_append == kNone<OpId>) {
    sources_[o] = last_appender(list);
    return ends_a_transaction(list) && sources_[o] != t ? Origin::unique : Origin::impossible;
  }
  if (history_.node(list).last != history_.op(own_append).value()) return Origin::impossible;
  sources_[o] = last_appender(outside_part(t, o));
  return Origin::parent_list;
}

void Sources::find_reads(const Deadline& deadline) {
  Pacer pacer(deadline);
  OwnWrites own(history_);
  const auto resolve = [&](TxnId t, OpId o, OpId own_write) {
    pacer.tick();
    if (history_.status(t) == Status::aborted) return;
    origins_[o] = history_.op(o).reads_register() ? resolve_register(t, o, own_write)
                                                  : resolve_list(t, o, own_write);
    has_ambiguous_reads_ = has_ambiguous_reads_ || origins_[o] == Origin::ambiguous;
    outside_read_count_ += origins_[o] == Origin::none ? 0 : 1;
  };
  // A read after its transaction's own write is rare, and is dealt with on the way.
  const auto is_other_read = [&](TxnId t, OpId o) {
    const Operation op = history_.op(o);
    const OpId own_write = own.find(op.key(), history_.op_ids(t));
    own.record(op.key(), op.is_write() ? o : own_write);
    if (own_write == kNone<OpId>) return op.is_read();
    if (op.is_read()) resolve(t, o, own_write);
    return false;
  };
  for_each_op(history_, history_.transactions(), is_other_read,
              [&](TxnId t, OpId o) { resolve(t, o, kNone<OpId>); });
}

void Sources::find_observed() {
  observed_.assign(history_.transaction_count(), true);
  std::vector<TxnId> unknown;
  for (const TxnId t : history_.transactions()) {
    if (history_.status(t) == Status::unknown) unknown.push_back(t);
  }
  if (unknown.empty()) return;

  IdVector<ValueId, bool> was_read(history_.value_count(), false);
  IdVector<KeyId, bool> has_set_read(history_.key_count(), false);
  for (const OpId o : ids<OpId>(history_.operation_count())) {
    const bool from_outside = origins_[o] == Origin::unique || origins_[o] == Origin::ambiguous;
    const Operation& op = history_.op(o);
    if (!from_outside || !op.reads_register()) continue;
    was_read[op.value()] = true;
    if (history_.is_set(op.value())) has_set_read[op.key()] = true;
  }
  for (std::size_t i = 1; i < history_.list_count(); ++i) {
    was_read[history_.node(id_at<ListId>(i)).last] = true;
  }
  for (const TxnId t : unknown) {
    observed_[t] = std::ranges::any_of(history_.ops(t), [&](const Operation& op) {
      return op.is_write() && (was_read[op.value()] || has_set_read[op.key()]);
    });
  }
}

}  // namespace isoproof
