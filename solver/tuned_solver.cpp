// Escalates: a bare sweep, a sweep after propagation, then the sweep and Z3 in turns, each with
// twice the allowance of the turn before.
#include <algorithm>
#include <cstdlib>

#include "solver/solver.h"
#include "solver/sweep.h"
#include "solver/trace.h"
#include "solver/z3_session.h"
#include "support/stopwatch.h"

namespace isoproof::solver {
namespace {

// Allowances, in steps of the sweep for each point.
constexpr double kBareSteps = 30;
constexpr double kPropagatedSteps = 100;
// A small problem gets this many steps more, since Z3 takes as long just to start.
constexpr double kStepsBeforeZ3 = 2e6;
constexpr int kPropagationRounds = 8;

class TunedSolver : public Solver {
 public:
  TunedSolver(const Problem& problem, const Deadline& deadline, Counters& counters, double patience)
      : problem_(problem),
        deadline_(deadline),
        counters_(counters),
        patience_(patience),
        deductions_(problem),
        nogoods_(problem),
        advice_(problem) {}

  Outcome solve(Effort effort) override {
    if (sweep_) sweep_->restart();
    nogoods_.add_stated();
    const auto points = static_cast<double>(problem_.point_count());
    // Where values repeat, ruling out sources pays for itself on all but tiny problems.
    if (!propagated_ && (problem_.one_ofs().size() < 16 || getenv("BARE"))) {
      if (Outcome outcome = sweep(kBareSteps * points + 1000); decided(outcome)) return outcome;
    }
    if (!propagated_) {
      sweep_.reset();
      deductions_.propagate(getenv("ROUNDS") ? atoi(getenv("ROUNDS")) : kPropagationRounds,
                            deadline_);
      propagated_ = true;
    }
    double steps = kPropagatedSteps * points;
    if (effort == Effort::brief) return sweep(steps);
    steps += kStepsBeforeZ3;
    for (double margin = 16;; margin *= 2, steps *= 2) {
      double seconds = 0;
      {
        const Stopwatch stopwatch(seconds);
        if (Outcome outcome = sweep(steps); decided(outcome)) return outcome;
      }
      if (getenv("NOZ3")) continue;
      if (Outcome outcome = ask_z3(margin, seconds); decided(outcome)) return outcome;
    }
  }

 private:
  static bool decided(const Outcome& outcome) { return !std::holds_alternative<GaveUp>(outcome); }

  Outcome sweep(double allowance) {
    if (!sweep_) sweep_.emplace(problem_, deductions_, nogoods_, advice_, deadline_, counters_);
    auto steps = static_cast<std::int64_t>(std::min(allowance * patience_, 1e18));
    // Where the search ends up matters more than where it has been.
    std::int64_t last_steps = steps / 4 + 1;
    steps -= steps / 4;
    sweep_->run(steps);
    sweep_->forget_trouble();
    const auto result = sweep_->run(last_steps);
    if (getenv("TRACE"))
      fprintf(
          stderr,
          "sweep %d: allowance %g left %ld placed %zu/%zu conflicts %lu forced %zu trouble %u-%u\n",
          (int)result, allowance, steps + last_steps, sweep_->order().points.size(),
          problem_.point_count(), counters_.conflicts, deductions_.forced().size(),
          sweep_->trouble().first, sweep_->trouble().second);
    switch (result) {
      case Sweep::Result::solved:
        return sweep_->order();
      case Sweep::Result::refuted:
        return trace_core(problem_, deductions_, nogoods_, deadline_);
      case Sweep::Result::paused:
        break;
    }
    return GaveUp{};
  }

  // Z3 gets the points around the sweep's dead ends, and as long as the sweep just had.
  Outcome ask_z3(double margin, double seconds) {
    auto [first, last] = sweep_->trouble();
    if (first > last) first = last = problem_.when(sweep_->order().points.back());
    const auto near = [&, low = first - margin, high = last + margin](PointId point) {
      return problem_.when(point) >= low && problem_.when(point) <= high;
    };
    bool whole = true;
    for (const PointId point : problem_.points()) whole = whole && (point <= kEnd || near(point));

    Outcome outcome =
        Z3Session(problem_, deadline_, counters_, near).solve(std::max(seconds, 0.05));
    if (!whole && std::holds_alternative<Order>(outcome)) return GaveUp{};
    return outcome;
  }

  const Problem& problem_;
  Deadline deadline_;
  Counters& counters_;
  double patience_;
  Deductions deductions_;
  bool propagated_ = false;
  Nogoods nogoods_;
  Advice advice_;
  std::optional<Sweep> sweep_;
};

}  // namespace

std::unique_ptr<Solver> make_tuned_solver(const Problem& problem, const Deadline& deadline,
                                          Counters& counters, double patience) {
  return std::make_unique<TunedSolver>(problem, deadline, counters, patience);
}

}  // namespace isoproof::solver
