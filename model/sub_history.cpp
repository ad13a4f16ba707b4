#include "model/sub_history.h"

#include <algorithm>
#include <unordered_map>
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
  std::vector<OpId> kept;
  auto next = chosen.begin();
  for (const TxnId t : transactions) {
    while (next != chosen.end() && index(*next) < history.op_ids(t).first) ++next;
    const auto first = next;
    while (next != chosen.end() && index(*next) < history.op_ids(t).last) ++next;
    const auto is_chosen = [&](OpId o) { return std::binary_search(first, next, o); };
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

bool all_among(std::span<const OpId> some, std::span<const OpId> ascending) {
  auto at = ascending.begin();
  for (const OpId o : some) {
    // Writers of a repeated value are close together, and a single one is anywhere.
    std::ptrdiff_t stride = 1;
    while (stride < ascending.end() - at && at[stride] < o) stride *= 2;
    at = std::lower_bound(at, at + std::min(stride + 1, ascending.end() - at), o);
    if (at == ascending.end() || *at != o) return false;
  }
  return true;
}

class Copier {
 public:
  Copier(const History& whole, const SubHistories& index, std::size_t transactions,
         std::span<const OpId> kept)
      : whole_(whole), index_(index), kept_(kept), next_(kept.begin()) {
    builder_.reserve(transactions, kept.size());
  }

  void copy(TxnId t) {
    builder_.begin(header_of(whole_, t));
    part_.original_transaction.add(t);
    for (; next_ != kept_.end() && index(*next_) < whole_.op_ids(t).last; ++next_) {
      copy(whole_.op(*next_));
      part_.original_operation.add(*next_);
    }
  }

  SubHistory finish() && {
    part_.history = std::move(builder_).finish();
    return std::move(part_);
  }

 private:
  KeyId copy(KeyId original) {
    const KeyId key = builder_.key(whole_.datum(original));
    if (index(key) == key_count_) {
      ++key_count_;
      if (!whole_.is_list(original))
        builder_.set_initial(key, whole_.datum(whole_.initial(original)));
    }
    return key;
  }

  void copy(const Operation& op) {
    const KeyId key = copy(op.key());
    switch (op.kind()) {
      case OpKind::read:
        builder_.read(key, whole_.datum(op.value()));
        break;
      case OpKind::read_list:
        elements_.clear();
        for (const ValueId element : whole_.elements(op.list())) {
          if (all_among(index_.writes_of(element), kept_))
            elements_.push_back(whole_.datum(element));
        }
        builder_.read_list(key, elements_);
        break;
      case OpKind::write:
        builder_.write(key, whole_.datum(op.value()));
        break;
      case OpKind::append:
        builder_.append(key, whole_.datum(op.value()));
        break;
    }
  }

  const History& whole_;
  const SubHistories& index_;
  std::span<const OpId> kept_;
  std::span<const OpId>::iterator next_;
  HistoryBuilder builder_;
  SubHistory part_;
  std::size_t key_count_ = 0;
  std::vector<Datum> elements_;
};

}  // namespace

const SubHistories::Index& SubHistories::indexed() const {
  const auto for_each_write = [&](const auto& visit) {
    for (const TxnId t : whole_.transactions()) {
      for (const OpId o : whole_.op_ids(t)) {
        if (whole_.op(o).is_write()) visit(whole_.op(o).value(), t, o);
      }
    }
  };
  std::call_once(once_, [&] {
    index_.writes = {whole_.value_count(), [&](const auto& emit) {
                       for_each_write([&](ValueId value, TxnId, OpId o) { emit(value, o); });
                     }};
    index_.writers = {whole_.value_count(), [&](const auto& emit) {
                        for_each_write([&](ValueId value, TxnId t, OpId) { emit(value, t); });
                      }};
  });
  return index_;
}

SubHistory SubHistories::of(std::span<const TxnId> transactions) const {
  return verbatim(transactions, surviving(transactions));
}

SubHistory SubHistories::of(std::span<const TxnId> transactions,
                            std::span<const OpId> operations) const {
  return verbatim(transactions, surviving(transactions, operations));
}

std::vector<OpId> SubHistories::surviving(std::span<const TxnId> transactions, ValueId lost) const {
  std::vector<OpId> all;
  for (const TxnId t : transactions) {
    for (const OpId o : whole_.op_ids(t)) all.push_back(o);
  }
  return without_orphans(transactions, all, lost);
}

std::vector<OpId> SubHistories::surviving(std::span<const TxnId> transactions,
                                          std::span<const OpId> operations) const {
  return without_orphans(transactions, with_whole_writes(whole_, transactions, operations),
                         kNone<ValueId>);
}

// An orphan is a read that has lost one of its possible sources.
std::vector<OpId> SubHistories::without_orphans(std::span<const TxnId> transactions,
                                                std::span<const OpId> operations,
                                                ValueId lost) const {
  std::unordered_map<ValueId, bool> repeated;
  const auto has_all_writers = [&](ValueId value) {
    if (value == lost) return false;
    if (writes_of(value).size() <= 1) return all_among(writes_of(value), operations);
    const auto [known, is_new] = repeated.try_emplace(value);
    if (is_new) known->second = all_among(writes_of(value), operations);
    return known->second;
  };
  std::vector<OpId> kept;
  kept.reserve(operations.size());
  std::unordered_map<KeyId, TxnId> last_writer;
  auto next = operations.begin();
  for (const TxnId t : transactions) {
    for (; next != operations.end() && index(*next) < whole_.op_ids(t).last; ++next) {
      const Operation& op = whole_.op(*next);
      if (op.kind() == OpKind::write) last_writer[op.key()] = t;
      if (op.kind() == OpKind::read && !has_all_writers(op.value())) {
        const auto writer = last_writer.find(op.key());
        if (writer == last_writer.end() || writer->second != t) continue;
      }
      kept.push_back(*next);
    }
  }
  return kept;
}

SubHistory SubHistories::verbatim(std::span<const TxnId> transactions,
                                  std::span<const OpId> operations) const {
  Copier copier(whole_, *this, transactions.size(), operations);
  for (const TxnId t : transactions) copier.copy(t);
  return std::move(copier).finish();
}

}  // namespace isoproof
