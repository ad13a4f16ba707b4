#include "model/history_copier.h"

namespace isoproof {

TransactionHeader header_of(const History& history, TxnId t) {
  TransactionHeader header{history.name(t),  std::nullopt,    history.status(t),
                           history.start(t), history.end(t),  history.commit_timestamp(t),
                           history.level(t), history.line(t), history.server(t)};
  if (history.names_session(t)) header.session = history.name(history.session(t));
  return header;
}

KeyId HistoryCopier::copy(KeyId k) {
  const KeyId copied = builder_.key(key(k));
  if (!builder_.has_initial(copied)) builder_.set_initial(copied, initial(k));
  return copied;
}

void HistoryCopier::copy(OpId o) {
  const Operation& op = original_.op(o);
  if (op.is_scan()) return builder_.scan(original_.query(o));
  const KeyId k = copy(op.key());
  switch (op.kind()) {
    case OpKind::read:
      return builder_.read(k, value(op.value()));
    case OpKind::read_list:
      elements_.clear();
      for (const ValueId element : original_.elements(op.list())) {
        if (keeps(element)) elements_.push_back(value(element));
      }
      return builder_.read_list(k, elements_);
    case OpKind::write:
      return builder_.write(k, value(op.value()));
    case OpKind::append:
      return builder_.append(k, value(op.value()));
    case OpKind::read_not:
      return builder_.read_not(k, value(original_.named_value(op)));
    case OpKind::row:
    case OpKind::stray_row:
      return builder_.row(k, value(op.value()));
    case OpKind::absent:
      if (!original_.is_set(op.value())) return builder_.absent(k);
      elements_.clear();
      for (const ValueId rejected : original_.rejected(op.value()))
        elements_.push_back(value(rejected));
      return builder_.absent(k, elements_);
    case OpKind::scan:
      break;
  }
}

History HistoryCopier::copy_whole(const Deadline& deadline, Time later_ends) && {
  builder_.reserve(original_.transaction_count(), original_.operation_count());
  // A scan may cover a key that has nothing but an initial value.
  for (const KeyId k : original_.keys()) {
    if (k != original_.scan_key()) copy(k);
  }
  for (const Fault& fault : original_.faults()) builder_.add_fault(fault);
  Pacer pacer(deadline);
  for (const TxnId t : original_.transactions()) {
    TransactionHeader header = header_of(original_, t);
    if (header.end && __builtin_add_overflow(*header.end, later_ends, &*header.end))
      header.end = std::numeric_limits<Time>::max();
    builder_.begin(header);
    for (const OpId o : original_.op_ids(t)) {
      pacer.tick();
      if (!original_.op(o).is_absent()) copy(o);
    }
  }
  return std::move(builder_).finish();
}

}  // namespace isoproof
