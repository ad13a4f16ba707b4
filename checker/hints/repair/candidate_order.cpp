#include "checker/hints/repair/candidate_order.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace isoproof::guessing {

CandidateOrder::CandidateOrder(const Sources& sources, std::span<const TxnId> order)
    : sources_(sources),
      history_(sources.history()),
      order_(order.begin(), order.end()),
      positions_(history_.transaction_count()),
      previous_(history_.transaction_count(), kNone<TxnId>),
      marks_(history_.transaction_count(), 0) {
  for (Position p = 0; p < order_.size(); ++p) positions_[order_[p]] = p;
  first_positions_ = positions_;
  std::vector<double> durations;
  for (const TxnId t : order_) {
    if (history_.end(t)) durations.push_back(duration(t));
  }
  const auto median = durations.begin() + std::ssize(durations) / 2;
  std::ranges::nth_element(durations, median);
  usual_duration_ = durations.empty() ? 1 : *median;
  IdVector<SessionId, TxnId> latest(history_.session_count(), kNone<TxnId>);
  for (const TxnId t : history_.transactions()) {
    if (history_.status(t) != Status::aborted)
      previous_[t] = std::exchange(latest[history_.session(t)], t);
  }
}

// One of unknown outcome most likely took somewhat longer than usual.
double CandidateOrder::duration(TxnId t) const {
  const std::optional<Time> start = history_.start(t);
  const std::optional<Time> end = history_.end(t);
  if (!start || !end) return end ? 1 : 4 * usual_duration_;
  return static_cast<double>(static_cast<long double>(*end) - *start) + 1;
}

double CandidateOrder::implausibility(TxnId earlier, TxnId later) const {
  const Position distance =
      first_positions_[later] - std::min(first_positions_[later], first_positions_[earlier]);
  return distance * usual_duration_ /
         std::max({usual_duration_, duration(earlier), duration(later)});
}

void CandidateOrder::restore(Position first) {
  if (first >= unmoved_) return;
  std::ranges::sort(order_.begin() + first, order_.begin() + unmoved_, {},
                    [&](TxnId t) { return first_positions_[t]; });
  for (Position p = first; p < unmoved_; ++p) positions_[order_[p]] = p;
}

bool CandidateOrder::may_swap(TxnId earlier, TxnId later) const {
  if (history_.session(earlier) == history_.session(later) && earlier < later) return false;
  const std::optional<Time> end = history_.end(earlier);
  const std::optional<Time> start = history_.start(later);
  return !end || !start || *end >= *start;
}

template <typename Visit>
void CandidateOrder::for_each_predecessor(TxnId t, Ties ties, const Visit& visit) const {
  if (ties.sessions && previous_[t] != kNone<TxnId>) visit(previous_[t]);
  for (const OpId o : history_.op_ids(t)) {
    if (sources_.origin(o) == Origin::unique && sources_.source(o) != kInitialState)
      visit(sources_.source(o));
  }
}

bool CandidateOrder::pull(TxnId later, TxnId earlier, Ties ties) {
  const Position first = positions_[earlier];
  const Position last = positions_[later];
  marks_[later] = ++move_;
  Time latest_start = std::numeric_limits<Time>::min();
  for (Position p = last + 1; p-- > first;) {
    const TxnId t = order_[p];
    if (ties.real_time && history_.end(t).value_or(latest_start) < latest_start) marks_[t] = move_;
    if (marks_[t] != move_) continue;
    if (t == earlier) return false;
    latest_start = std::max(latest_start, history_.start(t).value_or(latest_start));
    for_each_predecessor(t, ties, [&](TxnId u) { marks_[u] = move_; });
  }
  move_marked(first, last, true);
  return true;
}

bool CandidateOrder::push(TxnId earlier, TxnId later, Ties ties) {
  const Position first = positions_[earlier];
  const Position last = positions_[later];
  marks_[earlier] = ++move_;
  Time earliest_end = std::numeric_limits<Time>::max();
  for (Position p = first; p <= last; ++p) {
    const TxnId t = order_[p];
    if (ties.real_time && history_.start(t).value_or(earliest_end) > earliest_end)
      marks_[t] = move_;
    for_each_predecessor(t, ties, [&](TxnId u) {
      if (marks_[u] == move_) marks_[t] = move_;
    });
    if (marks_[t] != move_) continue;
    if (t == later) return false;
    earliest_end = std::min(earliest_end, history_.end(t).value_or(earliest_end));
  }
  move_marked(first, last, false);
  return true;
}

void CandidateOrder::move_marked(Position first, Position last, bool to_front) {
  unmoved_ = std::max(unmoved_, last + 1);
  std::stable_partition(order_.begin() + first, order_.begin() + last + 1,
                        [&](TxnId t) { return (marks_[t] == move_) == to_front; });
  for (Position p = first; p <= last; ++p) positions_[order_[p]] = p;
}

}  // namespace isoproof::guessing
