#include "model/sub_history.h"

#include <algorithm>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "model/for_each_op.h"
#include "model/history_copier.h"

namespace isoproof {
namespace {

struct KeyWrites {
  std::optional<OpId> first;
  bool are_whole = true;
};

// The operations among `chosen` that do not touch a key after their transaction lost a write to it.
std::vector<OpId> with_whole_writes(const History& history, std::span<const TxnId> transactions,
                                    std::span<const OpId> chosen) {
  std::vector<OpId> kept;
  auto next = chosen.begin();
  for (const TxnId t : transactions) {
    while (next != chosen.end() && index(*next) < history.op_ids(t).first) ++next;
    const auto first = next;
    while (next != chosen.end() && index(*next) < history.op_ids(t).last) ++next;
    const std::span<const OpId> own(first, next);
    // Only for the chosen keys, which are often a few of many.
    std::unordered_map<KeyId, KeyWrites> writes;
    for (const OpId o : own) writes.try_emplace(history.op(o).key());
    for (const OpId o : history.op_ids(t)) {
      const auto of_key =
          history.op(o).is_write() ? writes.find(history.op(o).key()) : writes.end();
      if (of_key == writes.end()) continue;
      if (!of_key->second.first) of_key->second.first = o;
      if (!std::ranges::binary_search(own, o)) of_key->second.are_whole = false;
    }
    for (const OpId o : own) {
      const KeyWrites& of_key = writes[history.op(o).key()];
      if (of_key.are_whole || o < of_key.first) kept.push_back(o);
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

// Whether `next` is a read of a scan that is not among the operations before it.
bool lacks_scan(const History& history, std::span<const OpId> before, OpId next) {
  if (!history.op(next).in_scan() || (!before.empty() && index(before.back()) + 1 == index(next)))
    return false;
  return before.empty() || before.back() < history.scan_of(next);
}

class PartCopier final : public HistoryCopier {
 public:
  PartCopier(const SubHistories& index, std::span<const OpId> kept)
      : HistoryCopier(index.whole()), index_(index), kept_(kept) {}

 private:
  bool keeps(ValueId element) const override { return all_among(index_.writes_of(element), kept_); }

  const SubHistories& index_;
  std::span<const OpId> kept_;
};

}  // namespace

const SubHistories::Index& SubHistories::indexed() const {
  std::call_once(once_, [&] {
    index_.writes = {whole_.value_count(), [&](const auto& emit) {
                       for_each_write(whole_,
                                      [&](TxnId, OpId o) { emit(whole_.op(o).value(), o); });
                     }};
    index_.writers = {whole_.value_count(), [&](const auto& emit) {
                        for_each_write(whole_,
                                       [&](TxnId t, OpId o) { emit(whole_.op(o).value(), t); });
                      }};
    if (!whole_.has_sets()) return;
    index_.key_writes = {whole_.key_count(), [&](const auto& emit) {
                           for_each_write(whole_, [&](TxnId t, OpId o) {
                             emit(whole_.op(o).key(), std::pair(o, t));
                           });
                         }};
  });
  return index_;
}

const SubHistories::SetWrites& SubHistories::of_set(ValueId set) const {
  const Index& all = indexed();
  const std::scoped_lock lock(sets_mutex_);
  const auto [entry, is_new] = sets_.try_emplace(set);
  if (!is_new) return entry->second;
  for (const auto& [write, writer] : all.key_writes[whole_.key_of_set(set)]) {
    if (!whole_.accepts(set, whole_.op(write).value())) continue;
    entry->second.writes.push_back(write);
    entry->second.writers.push_back(writer);
  }
  return entry->second;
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
  std::unordered_set<KeyId> written;
  for (const OpId o : whole_.has_scans() ? operations : std::span<const OpId>()) {
    if (whole_.op(o).is_write()) written.insert(whole_.op(o).key());
  }
  std::vector<OpId> kept;
  kept.reserve(operations.size());
  std::unordered_map<KeyId, TxnId> last_writer;
  auto next = operations.begin();
  for (const TxnId t : transactions) {
    for (; next != operations.end() && index(*next) < whole_.op_ids(t).last; ++next) {
      const Operation& op = whole_.op(*next);
      if (op.writes_register()) last_writer[op.key()] = t;
      // It has every state for a read state, as its scan does, and there may be thousands.
      if (op.is_absent() && !written.contains(op.key()) && whole_.accepts_initial(op)) continue;
      if (op.reads_register() && !has_all_writers(op.value())) {
        const auto writer = last_writer.find(op.key());
        if (writer == last_writer.end() || writer->second != t) continue;
      }
      if (lacks_scan(whole_, kept, *next)) kept.push_back(whole_.scan_of(*next));
      kept.push_back(*next);
    }
  }
  return kept;
}

SubHistory SubHistories::verbatim(std::span<const TxnId> transactions,
                                  std::span<const OpId> operations) const {
  SubHistory part;
  PartCopier copier(*this, operations);
  HistoryBuilder& builder = copier.builder();
  builder.take_absent_reads_as_given();
  builder.reserve(transactions.size(), operations.size());
  const auto copy = [&](OpId o) {
    copier.copy(o);
    part.original_operation.add(o);
  };
  auto next = operations.begin();
  for (const TxnId t : transactions) {
    builder.begin(header_of(whole_, t));
    part.original_transaction.add(t);
    for (; next != operations.end() && index(*next) < whole_.op_ids(t).last; ++next) {
      if (lacks_scan(whole_, part.original_operation, *next)) copy(whole_.scan_of(*next));
      copy(*next);
    }
  }
  part.history = std::move(builder).finish();
  return part;
}

}  // namespace isoproof
