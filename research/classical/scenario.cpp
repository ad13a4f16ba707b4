#include "research/classical/scenario.h"

#include <algorithm>

namespace isoproof::classical {

std::vector<TxnId> Scenario::version_order(const Versions& versions, KeyId key) const {
  std::vector<TxnId> order;
  for (const TxnId t : versions.installers(key)) {
    if (committed[t]) order.push_back(t);
  }
  std::ranges::sort(order, [&](TxnId a, TxnId b) { return installs_first.has(a, b); });
  return order;
}

Relation Scenario::ordered_writers(const Versions& versions) const {
  Relation result(committed.size());
  for (const KeyId key : versions.history().keys()) {
    for (const TxnId a : versions.installers(key)) {
      for (const TxnId b : versions.installers(key)) {
        if (committed[a] && committed[b] && installs_first.has(a, b)) result.add(a, b);
      }
    }
  }
  return result;
}

Relation Scenario::reads_from(const Versions& versions) const {
  Relation result(committed.size());
  for (const Read& read : versions.reads()) {
    if (reads_from_outside(read) && source[read.op] != kInitialState) {
      result.add(source[read.op], read.reader);
    }
  }
  return result;
}

}  // namespace isoproof::classical
