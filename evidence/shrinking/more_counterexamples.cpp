#include "evidence/shrinking/more_counterexamples.h"

#include <algorithm>
#include <set>

#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::evidence;

// A counterexample is got out of the way by leaving out one member: the last that reads, since
// plain writers are often shared.
TxnId last_reader(const History& history, const Counterexample& counterexample) {
  const auto read =
      std::find_if(counterexample.operations.rbegin(), counterexample.operations.rend(),
                   [&](OpId o) { return history.op(o).is_read(); });
  return read == counterexample.operations.rend() ? counterexample.transactions.back()
                                                  : history.transaction_of(*read);
}

std::vector<TxnId> stretch_at(const Shrinker& shrinker, std::size_t start) {
  const std::span<const TxnId> rest = shrinker.whole().likely_order().subspan(start);
  return shrinker.whole().with_sources(rest.first(std::min(kStretch, rest.size())));
}

// A counterexample in the region that avoids `left_out`, to which the last reader of a minimal one
// is added.
std::optional<Counterexample> next_in(const Shrinker& shrinker, std::vector<TxnId>& region,
                                      std::set<TxnId>& left_out, solver::Effort effort,
                                      std::optional<std::size_t> budget = std::nullopt) {
  std::erase_if(region, [&](TxnId t) { return left_out.contains(t); });
  std::optional<Refutation> found = shrinker.refute(region, effort);
  if (!found) return std::nullopt;
  Counterexample next = shrinker.shrink(*std::move(found), budget);
  if (!next.minimal) return next;
  left_out.insert(last_reader(shrinker.whole().history(), next));
  return next;
}

}  // namespace

void find_shorter_counterexample(const Shrinker& shrinker, Counterexample& best) {
  const std::span<const TxnId> order = shrinker.whole().likely_order();
  if (best.length <= kShortEnough) return;
  const TxnId known = last_reader(shrinker.whole().history(), best);
  std::set<TxnId> left_out{known};
  const std::size_t stretches = (order.size() + kStretch - 1) / kStretch;
  const std::size_t first = (std::ranges::find(order, known) - order.begin()) / kStretch;

  std::size_t work = 0;
  const auto done = [&] {
    return best.length <= kShortEnough || work > kWorkForShorter + order.size() / 16;
  };
  for (std::size_t i = 0; i < stretches && !done(); ++i) {
    std::vector<TxnId> region = stretch_at(shrinker, (first + i) % stretches * kStretch);
    while (!done()) {
      work += region.size();
      std::optional<Counterexample> next =
          next_in(shrinker, region, left_out, solver::Effort::probe, kWorkForShorter);
      if (next && !next->minimal) work += kWorkForShorter / 4;
      if (!next || !next->minimal) break;
      // Shrinking decides a set about once for each of its members.
      work += next->length * next->transactions.size();
      if (next->length < best.length) best = std::move(*next);
    }
  }
}

void find_more_counterexamples(const Shrinker& shrinker, std::size_t limit,
                               std::vector<Counterexample>& found) {
  const History& history = shrinker.whole().history();
  const auto exhaust = [&](std::vector<TxnId> region, std::set<TxnId>& left_out) {
    while (found.size() < limit) {
      std::optional<Counterexample> next =
          next_in(shrinker, region, left_out, solver::Effort::brief);
      if (!next || !next->minimal) return;
      if (std::ranges::find(found, next->transactions, &Counterexample::transactions) ==
          found.end()) {
        found.push_back(std::move(*next));
      }
    }
  };
  std::set<TxnId> left_out{last_reader(history, found.front())};
  const std::size_t length = shrinker.whole().likely_order().size();
  for (std::size_t start = 0; length > kStretch && start < length && found.size() < limit;
       start += kStretch) {
    exhaust(stretch_at(shrinker, start), left_out);
  }
  const std::vector<TxnId> all = history.transactions().to_vector();
  exhaust(all, left_out);

  // That reader may take part in other anomalies, which show when another member is left out.
  for (std::size_t i = 0; i < found.size() && found.size() < limit; ++i) {
    const TxnId usual = last_reader(history, found[i]);
    for (const TxnId member : std::vector(found[i].transactions)) {
      if (member == usual) continue;
      std::set<TxnId> others = left_out;
      others.erase(usual);
      others.insert(member);
      exhaust(all, others);
    }
  }
}

}  // namespace isoproof
