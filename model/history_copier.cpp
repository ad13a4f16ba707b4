#include "model/history_copier.h"

namespace isoproof {

TransactionHeader header_of(const History& history, TxnId t) {
  TransactionHeader header{history.name(t),  std::nullopt,   history.status(t),
                           history.start(t), history.end(t), history.commit_timestamp(t),
                           history.level(t), history.line(t)};
  if (history.names_session(t)) header.session = history.name(history.session(t));
  return header;
}

KeyId HistoryCopier::copy(KeyId k) {
  const KeyId copied = builder_.key(key(k));
  if (!builder_.has_initial(copied)) builder_.set_initial(copied, initial(k));
  return copied;
}

void HistoryCopier::copy(const Operation& op) {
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
  }
}

}  // namespace isoproof
