#include "checker/likely_order.h"

#include <algorithm>

#include "support/sorted.h"

namespace isoproof {
namespace {

std::vector<TxnId> not_aborted(const History& history) {
  std::vector<TxnId> order;
  order.reserve(history.transaction_count());
  for (const TxnId t : history.transactions()) {
    if (history.status(t) != Status::aborted) order.push_back(t);
  }
  return order;
}

// Sorts by a clock, unless it is missing for most transactions or stands still. A transaction
// without a reading stays beside the one listed before it.
template <typename Clock>
bool sort_by_clock(std::vector<TxnId>& order, const Clock& clock) {
  constexpr Time kFirst = std::numeric_limits<Time>::min();
  std::size_t changes = 0;
  bool is_sorted = true;
  Time latest = kFirst;
  for (const TxnId t : order) {
    const Time time = clock(t).value_or(latest);
    changes += time != latest ? 1 : 0;
    is_sorted = is_sorted && time >= latest;
    latest = time;
  }
  if (changes * 16 <= order.size()) return false;
  latest = kFirst;
  if (!is_sorted) sort_by_key(order, [&](TxnId t) { return latest = clock(t).value_or(latest); });
  return true;
}

bool listed_session_by_session(const History& history, std::span<const TxnId> order) {
  std::size_t switches = 0;
  for (std::size_t i = 1; i < order.size(); ++i) {
    switches += history.session(order[i]) != history.session(order[i - 1]) ? 1 : 0;
  }
  return switches > 0 && switches < history.session_count() && switches * 2 < order.size();
}

// With no clock, and each session in a log of its own, the reads tell how the logs line up: every
// transaction gets the middle of its earliest and latest time, as if sessions kept a steady pace.
class Alignment {
 public:
  Alignment(const Sources& sources, const Deadline& deadline)
      : sources_(sources),
        history_(sources.history()),
        pacer_(deadline),
        earliest_(history_.transaction_count(), 0.0),
        visited_(history_.transaction_count(), false) {}

  IdVector<TxnId, double> times() {
    finished_.reserve(history_.transaction_count());
    for (const TxnId t : history_.transactions()) visit(t);

    const double span = *std::ranges::max_element(earliest_);
    IdVector<TxnId, double> latest(history_.transaction_count(), span);
    for (auto t = finished_.rbegin(); t != finished_.rend(); ++t) {
      pacer_.tick();
      for (std::uint32_t i = 0; i <= history_.ops(*t).size(); ++i) {
        const TxnId u = predecessor(*t, i);
        if (u != kNone<TxnId>) latest[u] = std::min(latest[u], latest[*t] - gap(u, *t));
      }
      latest[*t] += earliest_[*t];
    }
    return latest;
  }

 private:
  // Number 0 is the session's previous transaction, and the rest are the sources of its reads.
  TxnId predecessor(TxnId t, std::uint32_t number) const {
    if (number == 0) {
      const TxnId previous{index(t) - 1};
      return index(t) > 0 && history_.session(previous) == history_.session(t) ? previous
                                                                               : kNone<TxnId>;
    }
    const OpId o{history_.op_ids(t).first + number - 1};
    const bool known = sources_.origin(o) == Origin::unique && sources_.source(o) != kInitialState;
    return known ? sources_.source(o) : kNone<TxnId>;
  }

  double gap(TxnId u, TxnId t) const {
    const std::size_t count = history_.session(u) == history_.session(t)
                                  ? history_.members(history_.session(t)).size()
                                  : history_.transaction_count();
    return 1.0 / static_cast<double>(count);
  }

  // Depth first, which passes over an edge that would close a cycle.
  void visit(TxnId root) {
    if (visited_[root]) return;
    visited_[root] = true;
    stack_.emplace_back(root, 0);
    while (!stack_.empty()) {
      pacer_.tick();
      auto& [t, number] = stack_.back();
      if (number > history_.ops(t).size()) {
        finished_.push_back(t);
        stack_.pop_back();
        continue;
      }
      const TxnId u = predecessor(t, number);
      if (u != kNone<TxnId> && !visited_[u]) {
        visited_[u] = true;
        stack_.emplace_back(u, 0);
        continue;
      }
      if (u != kNone<TxnId>) earliest_[t] = std::max(earliest_[t], earliest_[u] + gap(u, t));
      ++number;
    }
  }

  const Sources& sources_;
  const History& history_;
  Pacer pacer_;
  IdVector<TxnId, double> earliest_;
  IdVector<TxnId, bool> visited_;
  std::vector<std::pair<TxnId, std::uint32_t>> stack_;
  std::vector<TxnId> finished_;
};

}  // namespace

// A transaction that commits much earlier than its end is fetched by whoever read from it. One that
// is placed too early is far dearer to put right.
std::optional<Time> last_heard(const History& history, TxnId t) {
  return history.end(t) ? history.end(t) : history.start(t);
}

std::optional<std::vector<TxnId>> likely_order_at_sight(const History& history) {
  std::vector<TxnId> order = not_aborted(history);
  if (sort_by_clock(order, [&](TxnId t) { return history.commit_timestamp(t); }) ||
      sort_by_clock(order, [&](TxnId t) { return last_heard(history, t); }) ||
      !listed_session_by_session(history, order)) {
    return order;
  }
  return std::nullopt;
}

std::vector<TxnId> likely_order(const Sources& sources, const Deadline& deadline) {
  if (std::optional<std::vector<TxnId>> order = likely_order_at_sight(sources.history()))
    return *std::move(order);
  std::vector<TxnId> order = not_aborted(sources.history());
  const IdVector<TxnId, double> times = Alignment(sources, deadline).times();
  sort_by_key(order, [&](TxnId t) { return times[t]; });
  return order;
}

}  // namespace isoproof
