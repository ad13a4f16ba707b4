#include "checker/hints/annealing/better_orders.h"

#include "checker/hints/annealing/annealing.h"
#include "checker/hints/annealing/smoothing.h"
#include "support/tuning.h"

namespace isoproof::guessing {

using namespace tuning::annealing;

Resumable<std::span<const TxnId>> BetterOrders::get(std::size_t number) {
  for (;;) {
    {
      const std::scoped_lock lock(mutex_);
      if (number < found_.size()) co_return found_[number];
      if (is_done_) co_return {};
      is_done_ = finding_.step();
    }
    co_await give_way();
  }
}

Resumable<bool> BetterOrders::find_all() {
  const Sources& sources = subject_.sources();
  for (int round = 0; !sources.has_lists(); ++round) {
    const std::uint64_t sweeps = kFirstSweeps << (round / 2 * 2);
    // No transaction has further to go than the history is long.
    if (sweeps > std::max<std::uint64_t>(4 * kFirstSweeps, sources.history().transaction_count()) ||
        sweeps * (sources.history().operation_count() + 1) > kMostSteps)
      break;
    // Weak levels need not keep to sessions and clocks, so every other round ignores them.
    const bool keeps_ties = round % 2 == 0;
    CommitTimes plain(sources, subject_.likely_order(), keeps_ties);
    if (!plain.is_consistent() && !keeps_ties) break;
    if (!plain.is_consistent()) continue;
    CommitTimes smoothed = plain;
    smooth(smoothed, deadline_);
    CommitTimes& times =
        Annealer(smoothed).stale_reads() < Annealer(plain).stale_reads() ? smoothed : plain;
    Annealer annealer(times);
    for (std::uint64_t sweep = 0; sweep < sweeps; ++sweep) {
      annealer.sweep(static_cast<double>(sweep) / static_cast<double>(sweeps), deadline_);
      co_await give_way();
    }
    found_.push_back(times.order());
  }
  co_return true;
}

}  // namespace isoproof::guessing
