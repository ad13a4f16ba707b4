#include "checker/shrinker.h"

#include <algorithm>
#include <iterator>
#include <new>
#include <set>
#include <utility>

#include "checker/delta_debugging.h"
#include "checker/rivals.h"
#include "checker/strip_operations.h"
#include "support/invariant.h"
#include "support/sorted.h"

namespace isoproof {
namespace {

bool has_many_writers(const SubHistories& parts, OpId read) {
  const Operation& op = parts.whole().op(read);
  return op.reads_register() && parts.writes_of(op.value()).size() >= kFewestRivals;
}

}  // namespace

bool violations_carry_over(const History& history, const Guarantee& guarantee) {
  if (guarantee.is_classical()) return false;
  if (history.list_count() <= 1) return true;
  const Demands demands = demands_of(guarantee);
  const bool some_untested = guarantee.per_session() && !demands.has(Demand::everyone_preread);
  return !(some_untested &&
           demands.has_any({Demand::sees_dependencies, Demand::sees_causal_past})) &&
         !(guarantee.has(Level::mixed) &&
           (guarantee.per_session() ||
            DemandTable(history, guarantee, {}).depends_on_untested_reads()));
}

Shrinker::Shrinker(const Decider& whole, const SubHistories& parts, const Guarantee& guarantee)
    : whole_(whole),
      history_(whole.sources().history()),
      parts_(parts),
      guarantee_(guarantee),
      options_(whole.options()) {}

std::optional<Suspects> Shrinker::refute(std::span<const TxnId> transactions,
                                         solver::Effort effort) const {
  ISOPROOF_ASSERT(std::ranges::is_sorted(transactions));
  if (transactions.size() < history_.transaction_count())
    return refute(parts_.of(transactions), effort);
  Statistics ignored;
  return suspects_in(whole_.decide(guarantee_, effort, ignored));
}

std::optional<Suspects> Shrinker::suspects_in(Decision decision) const {
  if (decision.verdict == Verdict::unknown) ++undecided_;
  if (decision.verdict != Verdict::violated) return std::nullopt;
  return std::move(decision.suspects);
}

std::optional<Suspects> Shrinker::refute(const SubHistory& part, solver::Effort effort) const {
  options_.deadline.check();
  if (budget_) {
    if (*budget_ < part.history.transaction_count()) throw Stopped("budget");
    *budget_ -= part.history.transaction_count();
  }
  Statistics ignored;
  std::optional<Suspects> suspects =
      suspects_in(Decider(part.history, options_).decide(guarantee_, effort, ignored));
  if (suspects) suspects->take_to_whole(part);
  return suspects;
}

// The least set whose sub-history has the suspects' reads.
std::vector<TxnId> Shrinker::with_writers(const Suspects& suspects) const {
  std::vector<ValueId> values;
  for (const OpId o : suspects.operations) {
    const Operation& op = history_.op(o);
    if (op.reads_register()) values.push_back(op.value());
    if (op.reads_list() && o == suspects.impossible_read) {
      std::ranges::copy(history_.elements(op.list()), std::back_inserter(values));
    }
  }
  sort_unique(values);
  std::vector<TxnId> result = suspects.transactions;
  for (const ValueId value : values)
    std::ranges::copy(parts_.writers_of(value), std::back_inserter(result));
  sort_unique(result);
  return result;
}

std::vector<TxnId> Shrinker::with_sources(std::span<const TxnId> transactions) const {
  std::vector<TxnId> result(transactions.begin(), transactions.end());
  IdVector<ValueId, bool> values(history_.value_count(), false);
  IdVector<ListId, bool> lists(history_.list_count(), false);
  const auto add = [&](ValueId value) {
    if (values[value]) return;
    values[value] = true;
    std::ranges::copy(parts_.writers_of(value), std::back_inserter(result));
  };
  lists[kEmptyList] = true;
  for (const TxnId t : transactions) {
    for (const Operation& op : history_.ops(t)) {
      if (op.reads_register()) add(op.value());
      if (!op.reads_list()) continue;
      for (ListId list = op.list(); !lists[list]; list = history_.node(list).prefix) {
        lists[list] = true;
        add(history_.node(list).last);
      }
    }
  }
  sort_unique(result);
  return result;
}

// Each read of a repeated value brings all its writers into the set, so the core's reads are
// thinned out first, on the few transactions that are no rivals.
void Shrinker::drop_needless_reads(Suspects& suspects, std::span<const TxnId> violating) const {
  std::vector<OpId> reads = suspects.operations;
  std::erase_if(reads, [&](OpId o) { return !has_many_writers(parts_, o); });
  if (reads.size() < 2) return;
  const std::vector<TxnId> members = intersection_of(with_writers(suspects), violating);
  std::vector<OpId> operations = parts_.surviving(members);
  std::erase_if(operations, [&](OpId o) {
    return history_.op(o).reads_register() && !std::ranges::binary_search(suspects.operations, o);
  });
  const Focus focus =
      without_rivals(parts_, guarantee_, members, operations, suspects.transactions);
  const std::vector<OpId> others = difference_of(focus.operations, reads);
  take_out_runs(reads, [&](std::span<const OpId> kept) {
    std::optional<Suspects> fewer =
        refute(parts_.verbatim(focus.transactions, union_of(others, kept)), solver::Effort::brief);
    if (!fewer) return false;
    suspects = std::move(*fewer);
    for (const RivalGroup& group : focus.groups) {
      if (group.pivot != kNone<TxnId> &&
          std::ranges::binary_search(suspects.operations, group.read)) {
        suspects.transactions.push_back(group.pivot);
      }
    }
    sort_unique(suspects.transactions);
    return true;
  });
}

// Replaces the set by its suspects for as long as they violate the guarantee by themselves. Returns
// the last of them.
Suspects Shrinker::close_in(std::vector<TxnId>& violating, Suspects suspects) const {
  while (!suspects.transactions.empty()) {
    drop_needless_reads(suspects, violating);
    std::vector<TxnId> seed = intersection_of(with_writers(suspects), violating);
    if (seed.size() == violating.size()) break;
    std::optional<Suspects> next = refute(seed, solver::Effort::brief);
    if (!next) {
      widen_until_violating(violating, intersection_of(suspects.transactions, violating));
      break;
    }
    violating = std::move(seed);
    suspects = std::move(*next);
  }
  return suspects;
}

// The core left something out. It is likely to be near the core's transactions in time.
void Shrinker::widen_until_violating(std::vector<TxnId>& violating,
                                     std::span<const TxnId> seed) const {
  const std::span<const TxnId> order = whole_.likely_order();
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (std::ranges::binary_search(seed, order[i])) places.push_back(i);
  }
  for (std::size_t margin = 0; margin < order.size(); margin = 4 * margin + 4) {
    std::vector<TxnId> near;
    std::size_t next = 0;
    for (const std::size_t place : places) {
      next = std::max(next, place - std::min(place, margin));
      for (; next < std::min(place + margin + 1, order.size()); ++next) near.push_back(order[next]);
    }
    near = intersection_of(with_sources(near), violating);
    if (near.size() == violating.size()) return;
    if (refute(near, solver::Effort::brief)) {
      violating = std::move(near);
      return;
    }
  }
}

// Taking out any writer of a value drops its reads. So if the set passes without those reads, it
// needs every one of the writers, and one decision has shown that for thousands.
std::vector<TxnId> Shrinker::find_needed_writers(std::vector<TxnId>& violating,
                                                 solver::Effort effort) const {
  std::vector<TxnId> needed;
  std::set<ValueId> tried;
  for (bool shrunk = true; std::exchange(shrunk, false);) {
    for (const OpId o : parts_.surviving(violating)) {
      if (!has_many_writers(parts_, o) || !tried.insert(history_.op(o).value()).second) continue;
      const ValueId value = history_.op(o).value();
      const SubHistory part = parts_.verbatim(violating, parts_.surviving(violating, value));
      if (std::optional<Suspects> suspects = refute(part, effort)) {
        close_in(violating, std::move(*suspects));
        shrunk = true;
        break;
      }
      needed = union_of(needed, intersection_of(parts_.writers_of(value), violating));
    }
  }
  // After a trial that was left open, some may have been thought needed and yet gone.
  return intersection_of(needed, violating);
}

void Shrinker::take_out_transactions(std::vector<TxnId>& violating, solver::Effort effort) const {
  // Otherwise a member that is needed now may be needless once others have gone.
  const bool is_monotonic = violations_carry_over(history_, guarantee_);
  const std::vector<TxnId> needed =
      is_monotonic ? find_needed_writers(violating, effort) : std::vector<TxnId>{};
  std::vector<TxnId> doubtful = difference_of(violating, needed);
  const auto still_fails = [&](std::span<const TxnId> rest) {
    std::vector<TxnId> fewer = union_of(needed, rest);
    if (!refute(fewer, effort)) return false;
    violating = std::move(fewer);
    return true;
  };
  while (take_out_runs(doubtful, still_fails) && !is_monotonic) {
  }
}

// A search that has counted in effect blames all that it counted.
std::optional<Suspects> Shrinker::suspects_by_counting(std::span<const TxnId> violating,
                                                       const Suspects& blamed) const {
  constexpr std::size_t kMostWithoutCounting = 12;
  const bool is_vague =
      blamed.transactions.empty() || blamed.transactions.size() > kMostWithoutCounting;
  if (!is_vague || violating.size() < history_.transaction_count() || guarantee_.is_classical())
    return std::nullopt;
  return blame_shortage(whole_.sources(), guarantee_, options_.deadline);
}

// Without real time, each writer of a repeated value takes an argument of its own to rule out. So
// the fewer writers its reads have, the shorter a violation is.
void Shrinker::prefer_few_writers(Suspects& suspects, std::span<const TxnId> violating) const {
  if (demands_of(guarantee_).has(Demand::state_after_real_time)) return;
  const auto writers = [&](OpId o) {
    return history_.op(o).reads_register() ? parts_.writes_of(history_.op(o).value()).size() : 0;
  };
  std::size_t most = 0;
  for (const OpId o : suspects.operations) most = std::max(most, writers(o));
  if (most < kFewestRivals) return;
  const std::vector<OpId> all = parts_.surviving(violating);
  std::size_t tried = 0;
  for (std::size_t limit = kFewestRivals; limit <= most; limit += (limit + 1) / 2) {
    std::vector<OpId> operations = all;
    std::erase_if(operations, [&](OpId o) { return writers(o) >= limit; });
    if (std::exchange(tried, operations.size()) == operations.size()) continue;
    if (std::optional<Suspects> found =
            refute(parts_.verbatim(violating, operations), solver::Effort::probe)) {
      suspects = *std::move(found);
      return;
    }
  }
}

Counterexample Shrinker::shrink(std::vector<TxnId> violating, Suspects suspects,
                                std::optional<std::size_t> budget) const {
  budget_ = budget;
  Counterexample result{std::move(violating), {}, false};
  try {
    if (std::optional<Suspects> fewer = suspects_by_counting(result.transactions, suspects)) {
      suspects = *std::move(fewer);
      result.transactions = with_writers(suspects);
    } else {
      prefer_few_writers(suspects, result.transactions);
      suspects = close_in(result.transactions, std::move(suspects));
    }
    // One hard trial should not hold up the easy ones, after which it is smaller.
    for (const solver::Effort effort :
         {solver::Effort::probe, solver::Effort::brief, solver::Effort::unbounded}) {
      undecided_ = 0;
      take_out_transactions(result.transactions, effort);
      if (undecided_ == 0) break;
      if (budget_) throw Stopped("budget");
    }
    ISOPROOF_ASSERT(!result.transactions.empty());
    ISOPROOF_AUDIT(refute(result.transactions).has_value());
    result.operations = parts_.surviving(result.transactions);
    result.minimal = true;
    // A borrowed set may come without suspects, and wide transactions are slow to strip blindly.
    if (suspects.operations.empty())
      suspects = refute(result.transactions, solver::Effort::probe).value_or(Suspects{});
    strip_operations(result, parts_, guarantee_, suspects.operations, [&](const SubHistory& part) {
      return refute(part, solver::Effort::brief).has_value();
    });
  } catch (const Stopped&) {
    // What has been reached still proves the violation.
  } catch (const std::bad_alloc&) {
    // Likewise.
  }
  budget_.reset();
  if (result.minimal) {
    result.length = without_rivals(parts_, guarantee_, result.transactions, result.operations)
                        .transactions.size();
  } else {
    result.length = result.transactions.size();
    for (const TxnId t : result.transactions) {
      for (const OpId o : history_.op_ids(t)) result.operations.push_back(o);
    }
  }
  return result;
}

}  // namespace isoproof
