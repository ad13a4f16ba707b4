// The search runs with a doubling allowance. Each time that it pauses, something dearer is tried:
// propagation on an excerpt around the trouble, then on the whole problem, and at last Z3.
#include <algorithm>

#include "solver/excerpt.h"
#include "solver/orders/search.h"
#include "solver/orders/single_cells.h"
#include "solver/orders/unsat_core.h"
#include "solver/solver.h"
#include "solver/z3/plain_solver.h"
#include "support/stopwatch.h"

namespace isoproof::solver {
namespace {

// Allowances are in steps of the search, and grow with the problem.
struct Threshold {
  double steps;
  double steps_per_point;
};
// A few milliseconds, or about what an excerpt costs.
constexpr Threshold kFirstPause{1e5, 0};
// Optional writers are what the search is worst at, and single cells are cheap to try.
constexpr Threshold kFirstPauseWithBounds{4e3, 0};
// So that the states of a few dozen accesses cost about as much as the turn of the search before.
constexpr double kStepsPerState = 30;
// About what one round of propagation costs.
constexpr Threshold kPropagateAfter{1e5, 4};
// About what it costs to load Z3 and to tell it a problem.
constexpr Threshold kAskZ3After{1e6, 100};
// What the search earns by getting one point further: many times what a real history needs.
constexpr double kStepsPerPoint = 100;

// A search that covers this fraction of the problem in one turn is left to go on.
constexpr std::int64_t kHeadwayShare = 16;

// Each state that is met takes memory until the end.
constexpr double kMostStates = 1 << 14;
// Later rounds force next to nothing.
constexpr int kPropagationRounds = 8;
// Guessing among many sources is dear, and on a small problem ruling them out is not.
constexpr std::size_t kManyOneOfs = 32;
constexpr std::size_t kManySources = 16;
constexpr std::size_t kSmallProblem = 4000;
// A usual test has this many clients, and so this many commits whose order is in doubt.
constexpr double kNarrowestWindow = 24;
// An excerpt of a few windows on each side holds most anomalies.
constexpr std::int64_t kFirstMargin = 128;
// In less time Z3 would only be set up.
constexpr double kLeastZ3Seconds = 0.05;

bool decided(const Outcome& outcome) { return !std::holds_alternative<GaveUp>(outcome); }

class Portfolio : public Solver {
 public:
  Portfolio(const Problem& problem, const Deadline& deadline, Counters& counters, double patience)
      : problem_(problem),
        deadline_(deadline),
        counters_(counters),
        patience_(patience),
        deductions_(problem),
        nogoods_(problem),
        phases_(problem) {
    for (const PointId point : problem.points()) {
      if (point != kEnd) span_ = std::max<std::int64_t>(span_, problem.when(point));
    }
    has_optional_writers_ =
        problem.has_bounds() && std::ranges::any_of(problem.writes(), [&](const Write& write) {
          return problem.is_optional(write.writer);
        });
  }

  Outcome solve(Effort effort) override {
    if (search_) search_->restart();
    nogoods_.add_stated();
    phases_.add_stated();
    if (!propagated_ && problem_.point_count() <= kSmallProblem && has_many_sources()) propagate();
    std::int64_t margin = static_cast<std::int64_t>(kFirstMargin * std::min(patience_, 1.0)) + 1;
    for (double steps =
             allowance(has_optional_writers_ && effort != Effort::probe ? kFirstPauseWithBounds
                                                                        : kFirstPause) +
             1;
         ; steps *= 2, margin = std::min(2 * margin, span_)) {
      double seconds = 0;
      const std::int64_t frontier = search_ ? search_->frontier() : 0;
      if (Outcome outcome = search(steps, seconds); decided(outcome)) return outcome;
      if (effort == Effort::probe) return GaveUp{};
      const std::size_t ordered = phases_.ordered_count();
      if (std::optional<Core> core = solve_single_cells(steps)) return std::move(*core);
      if (phases_.ordered_count() > ordered) {
        search_->restart();
        continue;
      }
      if (steps < allowance(kFirstPause)) continue;
      if (!propagated_) {
        if (Outcome outcome = propagate_near_trouble(margin); decided(outcome)) return outcome;
        if (steps > allowance(kPropagateAfter)) propagate();
      } else if (steps > allowance(kAskZ3After) &&
                 (search_->frontier() - frontier) * kHeadwayShare <= span_) {
        if (effort == Effort::brief) return GaveUp{};
        if (Outcome outcome = ask_z3(seconds); decided(outcome)) return outcome;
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

  Outcome search(double steps, double& seconds) {
    const Stopwatch stopwatch(seconds);
    if (!search_) {
      const auto narrowest =
          static_cast<std::int64_t>(kNarrowestWindow * std::min(patience_, 1.0)) + 1;
      // A small problem has no far ahead.
      const Window window(span_, span_ < 4 * narrowest ? span_ : narrowest);
      search_.emplace(problem_, deductions_, nogoods_, phases_, window, deadline_, counters_);
    }
    const auto result = search_->run(static_cast<std::int64_t>(std::min(steps, 1e15)),
                                     static_cast<std::int64_t>(kStepsPerPoint * patience_));
    if (result == Search::Result::solved) return search_->order();
    if (result == Search::Result::refuted)
      return unsat_core(problem_, deductions_, nogoods_, deadline_);
    return GaveUp{};
  }

  std::optional<Core> solve_single_cells(double steps) {
    if (!problem_.has_bounds()) return std::nullopt;
    if (!single_cells_) single_cells_.emplace(problem_);
    const double width = std::min(steps / kStepsPerState + 1, kMostStates);
    return single_cells_->solve(static_cast<std::size_t>(width), phases_, deadline_);
  }

  void propagate() {
    search_.reset();
    nogoods_.forget_assumed();
    deductions_.propagate(kPropagationRounds, deadline_);
    propagated_ = true;
  }

  // Finds a local contradiction without the cost of propagating everywhere.
  Outcome propagate_near_trouble(std::int64_t margin) {
    if (4 * margin > span_) return GaveUp{};
    const Excerpt excerpt(problem_, search_->frontier() - margin, search_->frontier() + margin);
    Portfolio local(excerpt.problem(), deadline_, counters_, patience_);
    local.nogoods_.add_stated();
    local.propagate();
    double seconds = 0;
    Outcome outcome = local.search(allowance(kFirstPause) + 1, seconds);
    if (auto* core = std::get_if<Core>(&outcome)) return excerpt.in_whole(std::move(*core));
    return GaveUp{};
  }

  // Z3 gets as long as the search just had. Its share of the problem doubles whenever it finds that
  // share satisfiable, until it has the whole.
  Outcome ask_z3(double seconds) {
    seconds = std::max(seconds, kLeastZ3Seconds);
    if (z3_margin_ >= span_)
      return PlainSolver(problem_, deadline_, counters_).solve_within(seconds);
    const Excerpt excerpt(problem_, search_->frontier() - z3_margin_,
                          search_->frontier() + z3_margin_);
    Outcome outcome = PlainSolver(excerpt.problem(), deadline_, counters_).solve_within(seconds);
    if (auto* core = std::get_if<Core>(&outcome)) return excerpt.in_whole(std::move(*core));
    if (decided(outcome)) z3_margin_ *= 2;
    return GaveUp{};
  }

  const Problem& problem_;
  Deadline deadline_;
  Counters& counters_;
  double patience_;
  // The largest `when`.
  std::int64_t span_ = 0;
  std::int64_t z3_margin_ = static_cast<std::int64_t>(kFirstMargin * std::min(patience_, 1.0)) + 2;
  Deductions deductions_;
  bool propagated_ = false;
  Nogoods nogoods_;
  Phases phases_;
  std::optional<Search> search_;
  bool has_optional_writers_ = false;
  std::optional<SingleCells> single_cells_;
};

}  // namespace

std::unique_ptr<Solver> make_portfolio_solver(const Problem& problem, const Deadline& deadline,
                                              Counters& counters, double patience) {
  return std::make_unique<Portfolio>(problem, deadline, counters, patience);
}

}  // namespace isoproof::solver
