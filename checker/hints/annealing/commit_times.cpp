#include "checker/hints/annealing/commit_times.h"

#include <algorithm>
#include <utility>

namespace isoproof::guessing {

CommitTimes::CommitTimes(const Sources& sources, std::span<const TxnId> likely_order,
                         bool keeps_ties)
    : sources_(sources), span_{0, static_cast<double>(likely_order.size())} {
  const History& history = sources.history();
  lifetimes_.assign(history.transaction_count(), span_);
  moments_.assign(history.transaction_count(), 0);
  for (std::size_t i = 0; i < likely_order.size(); ++i)
    moments_[likely_order[i]] = static_cast<double>(i) + 0.5;
  const auto has_start = [&](TxnId t) { return history.start(t).has_value(); };
  if (keeps_ties && !likely_order.empty() && std::ranges::all_of(likely_order, has_start))
    read_clock(likely_order);

  const auto for_each_tie = [&](const auto& visit) {
    IdVector<SessionId, TxnId> latest(history.session_count(), kNone<TxnId>);
    for (const TxnId t : history.transactions()) {
      if (history.status(t) == Status::aborted) continue;
      const TxnId previous = std::exchange(latest[history.session(t)], t);
      if (keeps_ties && previous != kNone<TxnId>) visit(previous, t);
      for (const OpId o : history.op_ids(t)) {
        if (sources.origin(o) == Origin::unique && sources.source(o) != kInitialState)
          visit(sources.source(o), t);
      }
    }
  };
  successors_ = {history.transaction_count(), for_each_tie};
  predecessors_ = {history.transaction_count(), [&](const auto& emit) {
                     for_each_tie([&](TxnId earlier, TxnId later) { emit(later, earlier); });
                   }};
  sort(likely_order);
}

void CommitTimes::read_clock(std::span<const TxnId> likely_order) {
  const History& history = sources_.history();
  // Nanoseconds since 1970 have more digits than a double.
  const Time origin = history.start(likely_order.front()).value_or(0);
  const auto since_origin = [&](Time time) {
    return static_cast<double>(static_cast<long double>(time) - origin);
  };
  span_ = {0, 1};
  for (const TxnId t : likely_order) {
    const Time start = history.start(t).value_or(0);
    lifetimes_[t] = {since_origin(start), since_origin(history.end(t).value_or(start)) + 1};
    moments_[t] = (lifetimes_[t].first + lifetimes_[t].last) / 2;
    span_ = {std::min(span_.first, lifetimes_[t].first), std::max(span_.last, lifetimes_[t].last)};
  }
  for (const TxnId t : likely_order) {
    if (!history.end(t)) lifetimes_[t].last = span_.last;
  }
}

void CommitTimes::sort(std::span<const TxnId> likely_order) {
  IdVector<TxnId, std::size_t> waiting(moments_.size());
  for (const TxnId t : likely_order) {
    waiting[t] = predecessors_[t].size();
    if (waiting[t] == 0) sorted_.push_back(t);
  }
  for (std::size_t next = 0; next < sorted_.size(); ++next) {
    for (const TxnId later : successors_[sorted_[next]]) {
      if (--waiting[later] == 0) sorted_.push_back(later);
    }
  }
  is_consistent_ = sorted_.size() == likely_order.size();
}

CommitTimes::Range CommitTimes::leeway(TxnId t) const {
  Range range{std::min(lifetimes_[t].first, moments_[t]),
              std::max(lifetimes_[t].last, moments_[t])};
  for (const TxnId earlier : predecessors_[t])
    range.first = std::max(range.first, moments_[earlier]);
  for (const TxnId later : successors_[t]) range.last = std::min(range.last, moments_[later]);
  return range;
}

// The mean of pushing all forward and pulling all back.
void CommitTimes::make_feasible() {
  // A hundredth of the mean distance between commits keeps any two apart.
  const double step = (span_.last - span_.first) / static_cast<double>(sorted_.size()) / 100;
  IdVector<TxnId, double> pushed = moments_;
  for (const TxnId t : sorted_) {
    for (const TxnId earlier : predecessors_[t])
      pushed[t] = std::max(pushed[t], pushed[earlier] + step);
  }
  for (auto t = sorted_.rbegin(); t != sorted_.rend(); ++t) {
    for (const TxnId later : successors_[*t])
      moments_[*t] = std::min(moments_[*t], moments_[later] - step);
  }
  for (const TxnId t : sorted_) moments_[t] = (moments_[t] + pushed[t]) / 2;
}

std::vector<TxnId> CommitTimes::order() const {
  std::vector<TxnId> order = sorted_;
  std::ranges::stable_sort(order, {}, [&](TxnId t) { return moments_[t]; });
  return order;
}

}  // namespace isoproof::guessing
