#include "checker/shrinker.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <new>

#include "support/invariant.h"

namespace isoproof {
namespace {

// Below this size, taking items out one by one is quicker than anything cleverer.
constexpr std::size_t kSmall = 12;

void normalise(std::vector<TxnId>& transactions) {
  std::ranges::sort(transactions);
  transactions.erase(std::unique(transactions.begin(), transactions.end()), transactions.end());
}

std::vector<TxnId> common(std::span<const TxnId> few, std::span<const TxnId> many) {
  std::vector<TxnId> result;
  std::ranges::copy_if(few, std::back_inserter(result),
                       [&](TxnId t) { return std::ranges::binary_search(many, t); });
  return result;
}

// Takes out ever smaller runs of items, the last first, as long as the rest passes `still_fails`.
// Returns whether it took any.
template <typename T, typename Predicate>
bool take_out_runs(std::vector<T>& items, const Predicate& still_fails) {
  const std::size_t original = items.size();
  for (std::size_t run = items.size() > kSmall ? items.size() / 2 : 1; run > 0; run /= 2) {
    for (std::size_t end = items.size(); end > 0;) {
      const std::size_t start = end - std::min(end, run);
      std::vector<T> rest = items;
      rest.erase(rest.begin() + start, rest.begin() + end);
      if (still_fails(rest)) items = std::move(rest);
      end = start;
    }
  }
  return items.size() < original;
}

Decision decide_part(const SubHistory& part, const Guarantee& guarantee,
                     const CheckOptions& options, solver::Effort effort) {
  options.deadline.check();
  Statistics ignored;
  return Decider(part.history, options).decide(guarantee, effort, ignored);
}

}  // namespace

bool violations_carry_over(const History& history, const Guarantee& guarantee) {
  if (guarantee.is_classical()) return false;
  const Demands demands = demands_of(guarantee);
  const bool some_untested = guarantee.per_session() && !demands.has(Demand::everyone_preread);
  return !(some_untested &&
           demands.has_any({Demand::sees_dependencies, Demand::sees_causal_past})) &&
         !(guarantee.has(Level::mixed) &&
           (guarantee.per_session() ||
            DemandTable(history, guarantee, {}).depends_on_untested_reads()));
}

Shrinker::Shrinker(const Decider& whole, const SubHistories& parts, const Guarantee& guarantee,
                   const CheckOptions& options)
    : whole_(whole),
      history_(whole.sources().history()),
      parts_(parts),
      guarantee_(guarantee),
      options_(options) {}

std::optional<Suspects> Shrinker::refute(std::span<const TxnId> transactions,
                                         solver::Effort effort) const {
  ISOPROOF_ASSERT(std::ranges::is_sorted(transactions));
  const SubHistory part = parts_.of(transactions);
  Decision decision = decide_part(part, guarantee_, options_, effort);
  if (decision.verdict != Verdict::violated) return std::nullopt;
  for (TxnId& t : decision.suspects.transactions) t = part.original_transaction[t];
  for (OpId& o : decision.suspects.reads) o = part.original_operation[o];
  return std::move(decision.suspects);
}

void Shrinker::add_writers(OpId read, std::vector<TxnId>& transactions) const {
  const Operation& op = history_.op(read);
  const std::vector<ValueId> values =
      op.kind() == OpKind::read ? std::vector{op.value()} : history_.elements(op.list());
  for (const ValueId value : values) {
    for (const OpId write : parts_.writes_of(value))
      transactions.push_back(history_.transaction_of(write));
  }
}

std::vector<TxnId> Shrinker::with_sources(std::span<const TxnId> transactions) const {
  std::vector<TxnId> result(transactions.begin(), transactions.end());
  IdVector<ValueId, bool> values(history_.value_count(), false);
  IdVector<ListId, bool> lists(history_.list_count(), false);
  const auto add = [&](ValueId value) {
    if (values[value]) return;
    values[value] = true;
    for (const OpId write : parts_.writes_of(value))
      result.push_back(history_.transaction_of(write));
  };
  lists[kEmptyList] = true;
  for (const TxnId t : transactions) {
    for (const Operation& op : history_.ops(t)) {
      if (op.kind() == OpKind::read) add(op.value());
      if (op.kind() != OpKind::read_list) continue;
      for (ListId list = op.list(); !lists[list]; list = history_.node(list).prefix) {
        lists[list] = true;
        add(history_.node(list).last);
      }
    }
  }
  normalise(result);
  return result;
}

// Replaces the set by its suspects for as long as they violate the guarantee by themselves.
void Shrinker::close_in(std::vector<TxnId>& violating, Suspects suspects) const {
  while (!suspects.transactions.empty()) {
    std::vector<TxnId> seed = suspects.transactions;
    for (const OpId read : suspects.reads) add_writers(read, seed);
    normalise(seed);
    seed = common(seed, violating);
    if (seed.size() == violating.size()) return;
    std::optional<Suspects> next = refute(seed);
    if (!next) return widen_until_violating(violating, common(suspects.transactions, violating));
    violating = std::move(seed);
    suspects = std::move(*next);
  }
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
    near = common(with_sources(near), violating);
    if (near.size() == violating.size()) return;
    if (refute(near)) {
      violating = std::move(near);
      return;
    }
  }
}

// A transaction's writes to one key stand or fall together, so its first stands for them all.
void Shrinker::strip(Counterexample& counterexample) const {
  std::map<OpId, std::vector<OpId>> groups;
  std::map<std::pair<TxnId, KeyId>, OpId> first_writes;
  for (const OpId o : counterexample.operations) {
    OpId leader = o;
    if (history_.op(o).is_write()) {
      leader = first_writes.try_emplace({history_.transaction_of(o), history_.op(o).key()}, o)
                   .first->second;
    }
    groups[leader].push_back(o);
  }
  std::vector<OpId> leaders;
  leaders.reserve(groups.size());
  for (const auto& [leader, members] : groups) leaders.push_back(leader);

  take_out_runs(leaders, [&](std::span<const OpId> kept) {
    std::vector<OpId> operations;
    for (const OpId leader : kept)
      std::ranges::copy(groups[leader], std::back_inserter(operations));
    std::ranges::sort(operations);
    const SubHistory part = parts_.of(counterexample.transactions, operations);
    if (decide_part(part, guarantee_, options_, solver::Effort::brief).verdict != Verdict::violated)
      return false;
    counterexample.operations = part.original_operation;
    return true;
  });
}

Counterexample Shrinker::shrink(std::vector<TxnId> violating, Suspects suspects) const {
  Counterexample result{std::move(violating), {}, false};
  try {
    close_in(result.transactions, std::move(suspects));
    const auto still_fails = [&](std::span<const TxnId> rest) { return refute(rest).has_value(); };
    while (take_out_runs(result.transactions, still_fails) &&
           !violations_carry_over(history_, guarantee_)) {
    }
    ISOPROOF_ASSERT(!result.transactions.empty());
    ISOPROOF_AUDIT(still_fails(result.transactions));
    result.minimal = true;
    result.operations = parts_.of(result.transactions).original_operation;
    strip(result);
  } catch (const Stopped&) {
    // What has been reached still proves the violation.
  } catch (const std::bad_alloc&) {
    // Likewise.
  }
  if (!result.minimal) {
    for (const TxnId t : result.transactions) {
      for (const OpId o : history_.op_ids(t)) result.operations.push_back(o);
    }
  }
  return result;
}

}  // namespace isoproof
