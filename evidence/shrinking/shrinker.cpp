#include "evidence/shrinking/shrinker.h"

#include <algorithm>
#include <new>
#include <set>
#include <utility>

#include "checker/methods.h"
#include "checker/survey.h"
#include "evidence/shrinking/delta_debugging.h"
#include "evidence/shrinking/rivals.h"
#include "evidence/shrinking/strip_operations.h"
#include "kernel/carry_over.h"
#include "kernel/replay.h"
#include "support/invariant.h"
#include "support/sorted.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using solver::Effort;

using namespace tuning::evidence;

bool has_many_writers(const SubHistories& parts, OpId read) {
  const Operation& op = parts.whole().op(read);
  return op.reads_register() && parts.writes_of(op.value()).size() >= kFewestRivals;
}

// A search by states names no reads, so all that it was given stay under suspicion.
void suspect_all_unless_named(Suspects& found, const History& history,
                              std::span<const OpId> reads) {
  if (!found.operations.empty()) return;
  found.operations.assign(reads.begin(), reads.end());
  for (const OpId o : reads) found.transactions.push_back(history.transaction_of(o));
  sort_unique(found.transactions);
}

}  // namespace

Shrinker::Shrinker(const Subject& whole, const Guarantee& guarantee, const CheckOptions& options)
    : whole_(whole),
      history_(whole.history()),
      parts_(whole.parts()),
      guarantee_(guarantee),
      options_{.deadline = options.deadline,
               .definition = options.definition,
               .patience = options.patience} {}

std::optional<Refutation> Shrinker::refute(std::span<const TxnId> transactions,
                                           Effort effort) const {
  ISOPROOF_ASSERT(std::ranges::is_sorted(transactions));
  if (transactions.size() < history_.transaction_count())
    return refute(parts_.of(transactions), effort);
  return refute(whole_, effort);
}

std::optional<Refutation> Shrinker::refute(const SubHistory& part, Effort effort) const {
  if (budget_) {
    if (*budget_ < part.history.transaction_count()) throw Stopped("budget");
    *budget_ -= part.history.transaction_count();
  }
  const SubHistories parts(part.history);
  std::optional<Refutation> found = refute(Subject(parts, options_.deadline), effort);
  if (found) found->take_to_whole(part);
  return found;
}

std::optional<Refutation> Shrinker::refute(const Subject& subject, Effort effort) const {
  options_.deadline.check();
  CheckOptions options = options_;
  if (effort == Effort::unbounded) options.deadline = options.deadline.within(trial_seconds_);
  Decision decision;
  try {
    decision = decide(subject, guarantee_, options, effort);
  } catch (const Stopped&) {
    options_.deadline.check();
  }
  // That a member is needed rests on this witness.
  if (decision.verdict == Verdict::holds && !decision.is_replayed && &subject != &whole_)
    ISOPROOF_ASSERT(!replay(subject.history(), guarantee_, decision.witness, options_.deadline));
  if (decision.verdict == Verdict::unknown) ++undecided_;
  if (decision.verdict != Verdict::violated) return std::nullopt;
  if (decision.refutation.transactions.empty())
    decision.refutation.transactions = subject.history().transactions().to_vector();
  return std::move(decision.refutation);
}

// Each read of a repeated value brings all its writers into the set, so the core's reads are
// thinned out first, on the few transactions that are no rivals.
void Shrinker::drop_needless_reads(Suspects& suspects, std::span<const TxnId> violating) const {
  std::vector<OpId> reads = suspects.operations;
  std::erase_if(reads, [&](OpId o) { return !has_many_writers(parts_, o); });
  if (reads.size() < 2) return;
  const std::vector<TxnId> members = intersection_of(with_writers(parts_, suspects), violating);
  std::vector<OpId> operations = parts_.surviving(members);
  std::erase_if(operations, [&](OpId o) {
    return history_.op(o).reads_register() && !std::ranges::binary_search(suspects.operations, o);
  });
  const Focus focus =
      without_rivals(parts_, guarantee_, members, operations, suspects.transactions);
  const std::vector<OpId> others = difference_of(focus.operations, reads);
  take_out_runs(reads, [&](std::span<const OpId> kept) {
    std::optional<Refutation> fewer =
        refute(parts_.verbatim(focus.transactions, union_of(others, kept)), Effort::brief);
    if (!fewer) return false;
    suspects = std::move(fewer->suspects);
    suspect_all_unless_named(suspects, history_, kept);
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

// Replaces the set by its suspects for as long as they violate the guarantee by themselves.
void Shrinker::close_in(Refutation& violating) const {
  for (bool may_widen = true; !violating.suspects.transactions.empty();) {
    drop_needless_reads(violating.suspects, violating.transactions);
    const std::vector<TxnId> seed =
        intersection_of(with_writers(parts_, violating.suspects), violating.transactions);
    if (seed.size() == violating.transactions.size()) return;
    std::optional<Refutation> next = refute(seed, Effort::brief);
    if (next) {
      suspect_all_unless_named(next->suspects, history_, violating.suspects.operations);
    } else if (!std::exchange(may_widen, false) || !(next = refute_near_suspects(violating))) {
      return;
    }
    violating = *std::move(next);
  }
}

// The suspects leave something out. It is likely to be near them in time.
std::optional<Refutation> Shrinker::refute_near_suspects(const Refutation& violating) const {
  const std::span<const TxnId> order = whole_.likely_order();
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (std::ranges::binary_search(violating.suspects.transactions, order[i])) places.push_back(i);
  }
  for (std::size_t margin = 0; margin < order.size(); margin = 4 * margin + 4) {
    std::vector<TxnId> near;
    std::size_t next = 0;
    for (const std::size_t place : places) {
      next = std::max(next, place - std::min(place, margin));
      for (; next < std::min(place + margin + 1, order.size()); ++next) near.push_back(order[next]);
    }
    std::ranges::sort(near);
    if (std::ranges::includes(near, violating.transactions)) break;
    const std::vector<TxnId> members =
        intersection_of(whole_.with_sources(near), violating.transactions);
    // A far writer of a repeated value is needed for its write, and not for what it read.
    std::vector<OpId> reads;
    std::vector<OpId> operations = parts_.surviving(members);
    std::erase_if(operations, [&](OpId o) {
      if (!has_many_writers(parts_, o)) return false;
      if (!std::ranges::binary_search(near, history_.transaction_of(o))) return true;
      reads.push_back(o);
      return false;
    });
    if (auto found = refute(parts_.verbatim(members, operations), Effort::brief)) {
      suspect_all_unless_named(found->suspects, history_, reads);
      return found;
    }
  }
  return std::nullopt;
}

// Taking out any writer of a value drops its reads. So if the set passes without those reads, it
// needs every one of the writers, and one decision has shown that for thousands.
void Shrinker::find_needed_writers(Refutation& violating, std::vector<TxnId>& needed,
                                   Effort effort) const {
  std::set<ValueId> tried;
  for (bool shrunk = true; std::exchange(shrunk, false);) {
    const std::vector<TxnId> members = violating.transactions;
    for (const OpId o : parts_.surviving(members)) {
      if (!has_many_writers(parts_, o) || !tried.insert(history_.op(o).value()).second) continue;
      const ValueId value = history_.op(o).value();
      const std::vector<TxnId> writers = intersection_of(parts_.writers_of(value), members);
      if (std::ranges::includes(needed, writers)) continue;
      const std::size_t undecided = undecided_;
      if (std::optional<Refutation> found =
              refute(parts_.verbatim(members, parts_.surviving(members, value)), effort)) {
        violating.suspects = std::move(found->suspects);
        close_in(violating);
        shrunk = true;
        break;
      }
      if (undecided_ == undecided) needed = union_of(needed, writers);
    }
  }
}

// `needed` gains the members that the set has been seen to pass without.
void Shrinker::take_out_transactions(Refutation& violating, std::vector<TxnId>& needed,
                                     Effort effort) const {
  // Otherwise a member that is needed now may be needless once others have gone.
  const bool is_monotonic = violations_carry_over(history_, guarantee_);
  if (is_monotonic) find_needed_writers(violating, needed, effort);
  const std::vector<TxnId> kept = needed;
  std::vector<TxnId> doubtful = difference_of(violating.transactions, kept);
  const auto still_fails = [&](std::span<const TxnId> rest) {
    const std::vector<TxnId> fewer = union_of(kept, rest);
    const std::size_t undecided = undecided_;
    if (std::optional<Refutation> found = refute(fewer, effort)) {
      violating = {fewer, std::move(found->suspects), found->judge};
      return true;
    }
    if (is_monotonic && undecided_ == undecided &&
        fewer.size() + 1 == violating.transactions.size())
      needed = union_of(needed, difference_of(violating.transactions, fewer));
    return false;
  };
  while (take_out_runs(doubtful, still_fails) && !is_monotonic) {
  }
}

// A search that has counted in effect blames all that it counted.
void Shrinker::prefer_counting(Refutation& violating) const {
  const std::size_t blamed = violating.suspects.transactions.size();
  if ((blamed > 0 && blamed <= kMostWithoutCounting) || guarantee_.is_classical() ||
      violating.transactions.size() < history_.transaction_count())
    return;
  Statistics ignored;
  Decision counted = by_counting({&whole_, guarantee_, &options_, &ignored}).finish();
  if (counted.verdict == Verdict::violated)
    violating.suspects = std::move(counted.refutation.suspects);
}

// Without real time, each writer of a repeated value takes an argument of its own to rule out. So
// the fewer writers its reads have, the shorter a violation is.
void Shrinker::prefer_few_writers(Refutation& violating) const {
  const Suspects& suspects = violating.suspects;
  const bool has_suspects = !suspects.transactions.empty();
  if (has_suspects && demands_of(guarantee_).has(Demand::state_after_real_time)) return;
  const auto writers = [&](OpId o) {
    return history_.op(o).reads_register() ? parts_.writes_of(history_.op(o).value()).size() : 0;
  };
  const auto most_writers = [&](std::span<const OpId> operations) {
    return operations.empty() ? 0 : writers(std::ranges::max(operations, {}, writers));
  };
  if (has_suspects && most_writers(suspects.operations) < kFewestRivals) return;
  const std::vector<OpId> all = parts_.surviving(violating.transactions);
  const std::size_t most = has_suspects ? most_writers(suspects.operations) : most_writers(all) + 1;
  std::size_t tried = 0;
  for (std::size_t limit = kFewestRivals; limit <= most; limit += (limit + 1) / 2) {
    std::vector<OpId> operations = all;
    std::erase_if(operations, [&](OpId o) { return writers(o) >= limit; });
    if (std::exchange(tried, operations.size()) == operations.size()) continue;
    if (std::optional<Refutation> found =
            refute(parts_.verbatim(violating.transactions, operations), Effort::probe)) {
      violating.suspects = std::move(found->suspects);
      return;
    }
  }
}

Counterexample Shrinker::shrink(Refutation violating, std::optional<std::size_t> budget) const {
  budget_ = budget;
  if (violating.transactions.empty()) violating.transactions = history_.transactions().to_vector();
  Counterexample result{.minimal = false};
  try {
    options_.deadline.check();
    prefer_counting(violating);
    prefer_few_writers(violating);
    close_in(violating);
    // One hard trial should not hold up the easy ones, after which it is smaller.
    std::vector<TxnId> needed;
    trial_seconds_ = kFirstTrialSeconds;
    for (Effort effort = Effort::probe;;
         effort = effort == Effort::probe ? Effort::brief : Effort::unbounded) {
      undecided_ = 0;
      take_out_transactions(violating, needed, effort);
      if (undecided_ == 0) break;
      if (budget_) throw Stopped("budget");
      if (effort == Effort::unbounded)
        trial_seconds_ = std::min(4 * trial_seconds_, solver::kForever);
    }
    result = {violating.transactions, parts_.surviving(violating.transactions)};
    // A borrowed set may come without suspects, and wide transactions are slow to strip blindly.
    std::vector<OpId> suspected = violating.suspects.operations;
    if (suspected.empty())
      suspected =
          refute(result.transactions, Effort::probe).value_or(Refutation{}).suspects.operations;
    strip_operations(result, parts_, guarantee_, suspected, [&](const SubHistory& part) {
      return refute(part, Effort::brief).has_value();
    });
  } catch (const Stopped&) {
    // What has been reached still proves the violation.
  } catch (const std::bad_alloc&) {
    // Likewise.
  }
  budget_.reset();
  result.is_refuted_by_kernel = violating.judge == Refutation::Judge::kernel;
  result.is_refuted_by_z3 = violating.judge == Refutation::Judge::plain_z3;
  if (result.minimal) {
    result.length = without_rivals(parts_, guarantee_, result.transactions, result.operations)
                        .transactions.size();
  } else {
    result.transactions = std::move(violating.transactions);
    result.length = result.transactions.size();
    for (const TxnId t : result.transactions) {
      for (const OpId o : history_.op_ids(t)) result.operations.push_back(o);
    }
  }
  return result;
}

}  // namespace isoproof
