#include "checker/hints/better_orders.h"

#include "checker/hints/annealing.h"
#include "checker/hints/smoothing.h"

namespace isoproof::guessing {
namespace {

// Enough where clocks are coarse. Without any it takes some hundreds.
constexpr std::uint64_t kFirstSweeps = 40;
// Sweeps times operations: about half a minute.
constexpr std::uint64_t kMostSteps = 200'000'000;

}  // namespace

bool BetterOrders::can_help(const Sources& sources) {
  return !sources.has_lists() && kFirstSweeps * sources.history().operation_count() <= kMostSteps;
}

std::optional<std::vector<TxnId>> BetterOrders::next(const Deadline& deadline) {
  // Weak levels need not keep to sessions and clocks, so every other round ignores them.
  const bool keeps_ties = round_ % 2 == 0;
  const std::uint64_t sweeps = kFirstSweeps << (round_ / 2 * 2);
  ++round_;
  if (sweeps * (sources_.history().operation_count() + 1) > kMostSteps) return std::nullopt;
  CommitTimes plain(sources_, likely_order_, keeps_ties);
  if (!plain.is_consistent()) return keeps_ties ? next(deadline) : std::nullopt;
  CommitTimes smoothed = plain;
  smooth(smoothed, deadline);
  CommitTimes& moments =
      Annealer(smoothed).stale_reads() < Annealer(plain).stale_reads() ? smoothed : plain;
  Annealer(moments).anneal(sweeps, deadline);
  return moments.order();
}

}  // namespace isoproof::guessing
