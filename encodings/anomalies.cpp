#include "encodings/anomalies.h"

#include <algorithm>
#include <set>

namespace isoproof {
namespace {

// Most anomalies are local, and a stretch of the history is much cheaper to decide than the whole.
constexpr std::size_t kStretch = 2000;

// A counterexample is got out of the way by leaving out one of its members.
class Hunt {
 public:
  Hunt(const Decider& whole, const Shrinker& shrinker, std::size_t limit,
       std::vector<Counterexample>& found)
      : whole_(whole),
        history_(whole.sources().history()),
        shrinker_(shrinker),
        limit_(limit),
        found_(found) {}

  void run() {
    std::set<TxnId> left_out{culprit(found_.front())};
    const std::span<const TxnId> order = whole_.likely_order();
    for (std::size_t start = 0; start + kStretch < order.size() && !done(); start += kStretch) {
      exhaust(shrinker_.with_sources(order.subspan(start, kStretch)), left_out);
    }
    std::vector<TxnId> all;
    for (const TxnId t : history_.transactions()) all.push_back(t);
    exhaust(all, left_out);

    // A culprit may take part in other anomalies, which show when another member is left out.
    for (std::size_t i = 0; i < found_.size() && !done(); ++i) {
      const Counterexample known = found_[i];
      for (const TxnId member : known.transactions) {
        if (member == culprit(known)) continue;
        std::set<TxnId> others = left_out;
        others.erase(culprit(known));
        others.insert(member);
        exhaust(all, others);
      }
    }
  }

 private:
  bool done() const { return found_.size() >= limit_; }

  // The last member that reads, since plain writers are often shared.
  TxnId culprit(const Counterexample& counterexample) const {
    const auto read =
        std::find_if(counterexample.operations.rbegin(), counterexample.operations.rend(),
                     [&](OpId o) { return history_.op(o).is_read(); });
    return read == counterexample.operations.rend() ? counterexample.transactions.back()
                                                    : history_.transaction_of(*read);
  }

  void exhaust(std::vector<TxnId> region, std::set<TxnId>& left_out) {
    while (!done()) {
      std::erase_if(region, [&](TxnId t) { return left_out.contains(t); });
      std::optional<Suspects> suspects = shrinker_.refute(region, solver::Effort::brief);
      if (!suspects) return;
      Counterexample next = shrinker_.shrink(region, std::move(*suspects));
      if (!next.minimal) return;
      left_out.insert(culprit(next));
      if (std::ranges::find(found_, next.transactions, &Counterexample::transactions) ==
          found_.end()) {
        found_.push_back(std::move(next));
      }
    }
  }

  const Decider& whole_;
  const History& history_;
  const Shrinker& shrinker_;
  std::size_t limit_;
  std::vector<Counterexample>& found_;
};

}  // namespace

void find_more_counterexamples(const Decider& whole, const Shrinker& shrinker, std::size_t limit,
                               std::vector<Counterexample>& found) {
  Hunt(whole, shrinker, limit, found).run();
}

}  // namespace isoproof
