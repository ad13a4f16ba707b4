// The builder's reads that accept a set of values: r-not, and a scan's absent reads.
#include <algorithm>
#include <numeric>

#include "model/absent_reads.h"
#include "model/history_builder.h"
#include "support/errors.h"
#include "support/sorted.h"

namespace isoproof {
namespace {

constexpr std::uint32_t kGreatestValueId = (1U << 30) - 1;

}  // namespace

ValueId HistoryBuilder::set_without(KeyId key, std::span<const ValueId> rejected) {
  std::uint64_t hash = index(key);
  for (const ValueId value : rejected) hash = mix(hash + index(value));
  std::vector<History::ValueSet>& sets = history_.sets_;
  const ValueId number = set_table_.intern(
      mix(hash),
      [&](ValueId known) {
        return sets[index(known)].key == key &&
               std::ranges::equal(sets[index(known)].rejected, rejected);
      },
      [&] {
        sets.push_back({key, {rejected.begin(), rejected.end()}});
        return id_at<ValueId>(sets.size() - 1);
      });
  return ValueId{kGreatestValueId - index(number)};
}

void HistoryBuilder::read_set(OpKind kind, KeyId key, std::span<const Datum> rejected) {
  use(key, Use::as_register);
  std::vector<ValueId> values;
  for (const Datum& datum : rejected) values.push_back(value(key, datum));
  sort_unique(values);
  add({kind, key, set_without(key, values)});
}

void HistoryBuilder::read_not(KeyId key, const Datum& value) {
  read_set(OpKind::read_not, key, {&value, 1});
}

void HistoryBuilder::scan(const Query& query) {
  if (history_.scan_key_ == kNone<KeyId>) history_.scan_key_ = key(Datum::null());
  // The store's copy has text that lives long enough.
  query_ = history_.queries_[history_.queries_.add(query)];
  scanners_.push_back(current_);
  add({OpKind::scan, history_.scan_key_, values_.null(history_.scan_key_)});
}

void HistoryBuilder::add_absent_reads() {
  IdVector<KeyId, ValueId> nulls;
  for (const KeyId key : history_.keys()) nulls.push_back(values_.null(key));
  AbsentReads absent(
      history_, nulls, absent_reads_ == Absent::all,
      [&](KeyId key, std::span<const ValueId> rejected) { return set_without(key, rejected); });
  IdVector<OpId, Operation> operations;
  // Room that stays unused is never touched.
  operations.reserve(3 * history_.operation_count());
  std::vector<std::uint32_t> starts{0};
  QueryId next{0};
  for (const TxnId t : history_.transactions()) {
    for (std::span<const Operation> rest = history_.ops(t); !rest.empty();) {
      const auto rows =
          std::find_if_not(rest.begin() + 1, rest.end(), std::mem_fn(&Operation::in_scan)) -
          rest.begin() - 1;
      operations.insert(operations.end(), rest.begin(), rest.begin() + 1 + rows);
      if (rest[0].is_scan()) {
        if (history_.status(t) != Status::aborted)
          absent.add(history_.queries_[next], rest.subspan(1, rows), operations);
        next = QueryId{index(next) + 1};
      }
      rest = rest.subspan(1 + rows);
    }
    if (operations.size() > kGreatestValueId) {
      throw InputError(
          "with the keys that its scans cover, the history has more than the limit of 2^30 "
          "operations");
    }
    starts.push_back(static_cast<std::uint32_t>(operations.size()));
  }
  history_.operations_ = std::move(operations);
  history_.op_starts_ = std::move(starts);
}

void HistoryBuilder::settle_scans() {
  if (!std::ranges::is_sorted(scanners_)) {
    std::vector<QueryId> order = ids<QueryId>(scanners_.size()).to_vector();
    std::ranges::stable_sort(order, {}, [&](QueryId id) { return scanners_[id]; });
    QueryStore grouped;
    for (const QueryId id : order) grouped.add(history_.queries_[id]);
    history_.queries_ = std::move(grouped);
  }
  if (!scanners_.empty() && absent_reads_ != Absent::given) add_absent_reads();
  history_.scans_are_partial_ = absent_reads_ == Absent::given;
  history_.omits_vacuous_reads_ = !scanners_.empty() && absent_reads_ == Absent::constraining;

  const auto first_set = static_cast<std::uint32_t>(history_.value_count());
  history_.first_set_ = first_set;
  if (scanners_.empty() && history_.sets_.empty()) return;
  for (std::size_t i = 0; i < history_.sets_.size(); ++i) history_.values_.add(Datum::null());
  if (history_.value_count() > kGreatestValueId - history_.sets_.size())
    throw InputError("more than the limit of 2^30 values");
  for (const OpId o : ids<OpId>(history_.operation_count())) {
    Operation& op = history_.operations_[o];
    history_.note_scan(o);
    if (!op.reads_register() || index(op.value()) < first_set) continue;
    op = {op.kind(), op.key(), ValueId{first_set + (kGreatestValueId - index(op.value()))}};
  }
}

}  // namespace isoproof
