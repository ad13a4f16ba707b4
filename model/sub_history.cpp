#include "model/sub_history.h"

#include <algorithm>
#include <unordered_set>

#include "model/history_builder.h"

namespace isoproof {
namespace {

TransactionHeader header_of(const History& history, TxnId t) {
  TransactionHeader header{history.name(t),  std::nullopt,   history.status(t),
                           history.start(t), history.end(t), history.commit_timestamp(t),
                           history.level(t), history.line(t)};
  if (history.names_session(t)) header.session = history.name(history.session(t));
  return header;
}

// The operations among `chosen` that do not touch a key after their transaction lost a write to it.
std::vector<OpId> with_whole_writes(const History& history, std::span<const TxnId> transactions,
                                    std::span<const OpId> chosen) {
  const auto is_chosen = [&](OpId o) { return std::ranges::binary_search(chosen, o); };
  std::vector<OpId> kept;
  for (const TxnId t : transactions) {
    std::unordered_set<KeyId> broken;
    for (const OpId o : history.op_ids(t)) {
      if (history.op(o).is_write() && !is_chosen(o)) broken.insert(history.op(o).key());
    }
    std::unordered_set<KeyId> lost;
    for (const OpId o : history.op_ids(t)) {
      const KeyId key = history.op(o).key();
      if (history.op(o).is_write() && broken.contains(key)) lost.insert(key);
      if (is_chosen(o) && !lost.contains(key)) kept.push_back(o);
    }
  }
  return kept;
}

class Copier {
 public:
  Copier(const History& whole, const SubHistories& index, std::span<const OpId> kept)
      : whole_(whole), index_(index), kept_(kept), next_(kept.begin()) {}

  void copy(TxnId t) {
    current_ = builder_.begin(header_of(whole_, t));
    part_.original_transaction.add(t);
    for (; next_ != kept_.end() && index(*next_) < whole_.op_ids(t).last; ++next_) {
      if (copy(whole_.op(*next_))) part_.original_operation.add(*next_);
    }
  }

  SubHistory finish() && {
    part_.history = std::move(builder_).finish();
    return std::move(part_);
  }

 private:
  bool survives(ValueId value) const {
    return std::ranges::all_of(index_.writes_of(value), [&](OpId write) {
      return std::ranges::binary_search(kept_, write);
    });
  }

  KeyId copy(KeyId original) {
    const KeyId key = builder_.key(whole_.datum(original));
    if (index(key) == last_writer_.size()) {
      last_writer_.add(kNone<TxnId>);
      if (!whole_.is_list(original))
        builder_.set_initial(key, whole_.datum(whole_.initial(original)));
    }
    return key;
  }

  bool copy(const Operation& op) {
    const KeyId key = copy(op.key());
    switch (op.kind()) {
      case OpKind::read:
        if (last_writer_[key] != current_ && !survives(op.value())) return false;
        builder_.read(key, whole_.datum(op.value()));
        break;
      case OpKind::read_list:
        elements_.clear();
        for (const ValueId element : whole_.elements(op.list())) {
          if (survives(element)) elements_.push_back(whole_.datum(element));
        }
        builder_.read_list(key, elements_);
        break;
      case OpKind::write:
        builder_.write(key, whole_.datum(op.value()));
        last_writer_[key] = current_;
        break;
      case OpKind::append:
        builder_.append(key, whole_.datum(op.value()));
        break;
    }
    return true;
  }

  const History& whole_;
  const SubHistories& index_;
  std::span<const OpId> kept_;
  std::span<const OpId>::iterator next_;
  HistoryBuilder builder_;
  SubHistory part_;
  TxnId current_{};
  IdVector<KeyId, TxnId> last_writer_;
  std::vector<Datum> elements_;
};

SubHistory copy(const History& whole, const SubHistories& index,
                std::span<const TxnId> transactions, std::span<const OpId> kept) {
  Copier copier(whole, index, kept);
  for (const TxnId t : transactions) copier.copy(t);
  return std::move(copier).finish();
}

}  // namespace

SubHistories::SubHistories(const History& whole)
    : whole_(whole), writes_(whole.value_count(), [&](const auto& emit) {
        for (const OpId o : ids<OpId>(whole.operation_count())) {
          if (whole.op(o).is_write()) emit(whole.op(o).value(), o);
        }
      }) {}

SubHistory SubHistories::of(std::span<const TxnId> transactions) const {
  std::vector<OpId> kept;
  for (const TxnId t : transactions) {
    for (const OpId o : whole_.op_ids(t)) kept.push_back(o);
  }
  return copy(whole_, *this, transactions, kept);
}

SubHistory SubHistories::of(std::span<const TxnId> transactions,
                            std::span<const OpId> operations) const {
  return copy(whole_, *this, transactions, with_whole_writes(whole_, transactions, operations));
}

}  // namespace isoproof
