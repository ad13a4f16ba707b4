#include "checker/proof/rivals.h"

#include <algorithm>

namespace isoproof::proving {
namespace {

std::vector<TxnId> writers_of_other_values(const Encoding& encoding, const Operation& read) {
  std::vector<TxnId> writers;
  for (const TxnId t : encoding.transactions) {
    for (const OpId o : encoding.history.op_ids(t)) {
      const Operation& op = encoding.history.op(o);
      if (encoding.sources.is_last_write(o) && op.key() == read.key() &&
          op.value() != read.value()) {
        writers.push_back(t);
      }
    }
  }
  return writers;
}

}  // namespace

Rivals::Rivals(const Encoding& encoding)
    : encoding_(encoding),
      overwriters_(encoding.history.operation_count(), kNone<TxnId>),
      predecessors_(encoding.history.transaction_count(), kNone<TxnId>),
      is_rival_(encoding.history.transaction_count(), false) {
  const History& history = encoding.history;
  std::vector<TxnId> involved;
  for (const RepeatedRead& read : encoding.repeated_reads) {
    const TxnId latest =
        latest_before(read.reader, writers_of_other_values(encoding, history.op(read.read)));
    overwriters_[read.read] = latest;
    if (latest != kNone<TxnId>) involved.push_back(latest);
    encoding.sources.for_each_candidate(read.reader, read.read, [&](TxnId source) {
      if (source == kInitialState) return;
      is_rival_[source] = std::ranges::none_of(history.ops(source), &Operation::is_read);
      if (!is_too_late(read, source) && overwriter(read, source) == kNone<TxnId>) {
        involved.push_back(source);
      }
    });
  }
  for (const TxnId t : involved) is_rival_[t] = false;
  for (const TxnId t : encoding.transactions) {
    if (is_rival_[t]) predecessors_[t] = latest_before(t, encoding.transactions);
  }
}

bool Rivals::precedes(TxnId earlier, TxnId later) const {
  const std::optional<Time> end = encoding_.history.end(earlier);
  const std::optional<Time> start = encoding_.history.start(later);
  return end && start && *end < *start &&
         encoding_.demands.of(later).has(Demand::state_after_real_time);
}

TxnId Rivals::latest_before(TxnId t, const std::vector<TxnId>& candidates) const {
  const History& history = encoding_.history;
  TxnId latest = kNone<TxnId>;
  for (const TxnId u : candidates) {
    if (!precedes(u, t) || !encoding_.demands.of(u).has(Demand::state_after_real_time)) continue;
    if (latest == kNone<TxnId> || history.start(latest) < history.start(u)) latest = u;
  }
  return latest;
}

bool Rivals::is_too_late(const RepeatedRead& read, TxnId source) const {
  return source != kInitialState && precedes(read.reader, source);
}

TxnId Rivals::overwriter(const RepeatedRead& read, TxnId source) const {
  const TxnId latest = overwriters_[read.read];
  if (latest == kNone<TxnId>) return latest;
  return source == kInitialState || precedes(source, latest) ? latest : kNone<TxnId>;
}

bool Rivals::is_implied(TxnId earlier, TxnId later) const {
  return is_rival_[earlier] && predecessors_[later] != kNone<TxnId> &&
         precedes(earlier, predecessors_[later]);
}

}  // namespace isoproof::proving
