#include "checker/subject.h"

#include <iterator>

#include "checker/likely_order.h"
#include "support/sorted.h"

namespace isoproof {

const Sources& Subject::sources() const {
  const std::scoped_lock lock(mutex_);
  if (!sources_) sources_.emplace(history(), deadline_);
  return *sources_;
}

std::span<const TxnId> Subject::likely_order() const {
  const std::scoped_lock lock(mutex_);
  if (!likely_order_) {
    likely_order_ = likely_order_at_sight(history());
    if (!likely_order_) likely_order_ = isoproof::likely_order(sources(), deadline_);
  }
  return *likely_order_;
}

std::vector<TxnId> Subject::with_sources(std::span<const TxnId> transactions) const {
  std::vector<TxnId> result(transactions.begin(), transactions.end());
  IdVector<ValueId, bool> values(history().value_count(), false);
  IdVector<ListId, bool> lists(history().list_count(), false);
  const auto add = [&](ValueId value) {
    if (values[value]) return;
    values[value] = true;
    std::ranges::copy(parts_.writers_of(value), std::back_inserter(result));
  };
  lists[kEmptyList] = true;
  for (const TxnId t : transactions) {
    for (const Operation& op : history().ops(t)) {
      if (op.reads_register()) add(op.value());
      if (!op.reads_list()) continue;
      for (ListId list = op.list(); !lists[list]; list = history().node(list).prefix) {
        lists[list] = true;
        add(history().node(list).last);
      }
    }
  }
  sort_unique(result);
  return result;
}

}  // namespace isoproof
