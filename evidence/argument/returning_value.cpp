#include "evidence/argument/returning_value.h"

#include <algorithm>

#include "encodings/real_time_bounds.h"
#include "support/tuning.h"

namespace isoproof::proving {
namespace {

using namespace tuning::evidence;

// Finds the most reads of one value between which the key is sure to have held another.
class AppearanceFinder {
 public:
  AppearanceFinder(const Sources& sources, Demands demands)
      : sources_(sources), history_(sources.history()), demands_(demands) {}

  std::vector<Appearance> of(const Operation& read) const {
    const auto reads_it = [&](OpId o) {
      return history_.op(o).is_read() && history_.op(o).value() == read.value();
    };
    const auto shows_another = [&](OpId o) {
      return !history_.accepts(history_.op(o).value(), read.value());
    };
    std::vector<Appearance> found;
    for (OpId change = kNone<OpId>;;) {
      const OpId next = first_after(change, read.key(), reads_it);
      if (next == kNone<OpId>) return found;
      found.push_back({change, next});
      change = first_after(next, read.key(), shows_another);
      if (change == kNone<OpId>) return found;
    }
  }

  // A write that surely replaced the initial value before the read, or kNone.
  OpId write_before(OpId read) const {
    const auto is_write = [&](OpId o) { return history_.op(o).is_write(); };
    const OpId write = first_after(kNone<OpId>, history_.op(read).key(), is_write);
    return write != kNone<OpId> && lifetime(write).precedes(lifetime(read)) ? write : kNone<OpId>;
  }

  // The writers of the value, and the initial state unless it was gone before the first read.
  std::vector<TxnId> sources_of(OpId first) const {
    const bool initial_is_gone = write_before(first) != kNone<OpId>;
    std::vector<TxnId> sources;
    sources_.for_each_candidate(kNone<TxnId>, first, [&](TxnId t) {
      if (t != kInitialState || !initial_is_gone) sources.push_back(t);
    });
    return sources;
  }

 private:
  Lifetime lifetime(OpId o) const {
    return Lifetime::of(history_, demands_, history_.transaction_of(o));
  }

  // Of the key's operations that others can see or that see others, and that surely follow
  // `earlier`, the first to end.
  template <typename Fits>
  OpId first_after(OpId earlier, KeyId key, const Fits& fits) const {
    OpId first = kNone<OpId>;
    for (const OpId o : ids<OpId>(history_.operation_count())) {
      const Origin origin = sources_.origin(o);
      const bool counts =
          sources_.is_last_write(o) || origin == Origin::unique || origin == Origin::ambiguous;
      if (!counts || history_.op(o).key() != key || !fits(o)) continue;
      const Lifetime own = lifetime(o);
      if (history_.status(own.transaction) != Status::committed) continue;
      const bool follows =
          earlier == kNone<OpId> || lifetime(earlier).precedes(own) ||
          (lifetime(earlier).transaction == own.transaction && history_.op(o).is_write());
      if (follows && (first == kNone<OpId> || own.end < lifetime(first).end)) first = o;
    }
    return first;
  }

  const Sources& sources_;
  const History& history_;
  Demands demands_;
};

}  // namespace

std::optional<ReturningValue> find_returning_value(const Sources& sources,
                                                   const Guarantee& guarantee,
                                                   std::span<const OpId> with_rivals) {
  const History& history = sources.history();
  if (!demands_of(guarantee).has(Demand::state_after_real_time) || guarantee.per_session() ||
      history.operation_count() > kMostOperationsCounted)
    return std::nullopt;
  const AppearanceFinder finder(sources, demands_of(guarantee));
  IdVector<ValueId, bool> tried(history.value_count(), false);
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& read = history.op(o);
    const bool repeated =
        sources.origin(o) == Origin::ambiguous ||
        (sources.origin(o) == Origin::unique && std::ranges::binary_search(with_rivals, o));
    if (!repeated || tried[read.value()] || history.is_set(read.value())) continue;
    tried[read.value()] = true;
    std::vector<Appearance> appearances = finder.of(read);
    if (appearances.size() < 2) continue;
    const OpId first = appearances.front().read;
    std::vector<TxnId> writers = finder.sources_of(first);
    if (writers.empty() || writers.size() >= appearances.size()) continue;
    const bool is_initial = history.initial(read.key()) == read.value();
    return ReturningValue{std::move(appearances), std::move(writers),
                          is_initial ? finder.write_before(first) : kNone<OpId>};
  }
  return std::nullopt;
}

}  // namespace isoproof::proving
