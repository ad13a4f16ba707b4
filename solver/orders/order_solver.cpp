// The search runs with a doubling allowance. Each time that it is stuck, something dearer is tried:
// propagation on an excerpt around the trouble, and then on the whole problem.
#include <algorithm>

#include "solver/orders/derivation.h"
#include "solver/orders/excerpt.h"
#include "solver/orders/search.h"
#include "solver/solver.h"
#include "support/tuning.h"

namespace isoproof::solver {
namespace {

using namespace tuning::orders;

bool decided(const Outcome& outcome) { return !std::holds_alternative<GaveUp>(outcome); }

class OrderSolver : public Solver {
 public:
  explicit OrderSolver(const Setting& setting, std::span<const PointId> originals = {})
      : setting_(setting),
        problem_(setting.problem),
        patience_(setting.patience),
        originals_(originals),
        deductions_(problem_),
        nogoods_(problem_),
        phases_(problem_) {
    for (const PointId point : problem_.points()) {
      if (point != kEnd) span_ = std::max<std::int64_t>(span_, problem_.when(point));
    }
  }

  Resumable<Outcome> solve(Effort effort) override {
    if (search_) search_->restart();
    nogoods_.add_stated();
    phases_.add_stated();
    if (!propagated_ && problem_.point_count() <= kSmallProblem && has_many_sources())
      co_await propagate();
    std::int64_t margin = static_cast<std::int64_t>(kFirstMargin * std::min(patience_, 1.0)) + 1;
    for (double steps = allowance(kFirstPause) + 1;;
         steps *= 2, margin = std::min(2 * margin, span_)) {
      const std::int64_t frontier = search_ ? search_->frontier() : 0;
      Outcome outcome = co_await search(steps);
      if (decided(outcome) || effort == Effort::probe) co_return outcome;
      if (!propagated_) {
        outcome = propagate_near_trouble(margin);
        if (decided(outcome)) co_return outcome;
        if (steps > allowance(kPropagateAfter)) co_await propagate();
      } else if (effort == Effort::brief && steps > allowance(kBriefEffort) &&
                 (search_->frontier() - frontier) * kHeadwayShare <= span_) {
        co_return outcome;
      }
    }
  }

 private:
  bool has_many_sources() const {
    const auto is_wide = [](const OneOf& one_of) { return one_of.sources.count >= kManySources; };
    return static_cast<std::size_t>(std::ranges::count_if(problem_.one_ofs(), is_wide)) >=
           kManyOneOfs;
  }

  double allowance(Threshold threshold) const {
    return patience_ * (threshold.steps +
                        threshold.steps_per_point * static_cast<double>(problem_.point_count()));
  }

  Resumable<Outcome> search(double steps) {
    if (!search_) {
      const auto narrowest =
          static_cast<std::int64_t>(kNarrowestWindow * std::min(patience_, 1.0)) + 1;
      // A small problem has no far ahead.
      const Window window(span_, span_ < 4 * narrowest ? span_ : narrowest);
      search_.emplace(problem_, deductions_, nogoods_, phases_, window, setting_.deadline,
                      setting_.counters);
    }
    search_->allow(static_cast<std::int64_t>(std::min(steps, 1e15)),
                   static_cast<std::int64_t>(kStepsPerPoint * patience_));
    Search::Result result = search_->run();
    for (; result == Search::Result::paused; result = search_->run()) co_await give_way();
    if (result == Search::Result::solved) co_return search_->order();
    if (result == Search::Result::stuck) co_return GaveUp{};
    co_return derive(problem_, deductions_, nogoods_, setting_.log, setting_.deadline, originals_);
  }

  Resumable<int> propagate() {
    search_.reset();
    nogoods_.forget_assumed();
    propagated_ = true;
    return deductions_.propagate(kPropagationRounds, setting_.deadline);
  }

  // Finds a local contradiction without the cost of propagating everywhere.
  Outcome propagate_near_trouble(std::int64_t margin) {
    if (4 * margin > span_) return GaveUp{};
    const Excerpt excerpt(problem_, search_->frontier() - margin, search_->frontier() + margin);
    OrderSolver local(
        {excerpt.problem(), setting_.log, setting_.counters, setting_.deadline, patience_},
        excerpt.originals());
    local.nogoods_.add_stated();
    local.propagate().finish();
    Outcome outcome = local.search(allowance(kFirstPause) + 1).finish();
    return std::holds_alternative<Core>(outcome) ? outcome : GaveUp{};
  }

  const Setting setting_;
  const Problem& problem_;
  const double patience_;
  // For an excerpt.
  std::span<const PointId> originals_;
  // The largest `when`.
  std::int64_t span_ = 0;

  Deductions deductions_;
  bool propagated_ = false;
  Nogoods nogoods_;
  Phases phases_;
  std::optional<Search> search_;
};

}  // namespace

std::unique_ptr<Solver> make_order_solver(const Setting& setting) {
  return std::make_unique<OrderSolver>(setting);
}

}  // namespace isoproof::solver
