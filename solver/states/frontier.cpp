#include "solver/states/frontier.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <queue>

#include "support/tuning.h"

namespace isoproof::solver {
namespace {

using namespace tuning::states;

bool spends_in_time(const StateProblem& problem, const Run& run, ActionId action) {
  return problem.is_timed && problem.actions[action].is_optional && !run.is_under_way(action);
}

class DepthFirst : public Frontier {
 public:
  DepthFirst(const StateProblem& problem, const Run& run) : problem_(problem), run_(run) {}

  void add(StateId state, std::size_t /*depth*/, std::span<Run::Choice> choices) override {
    std::ranges::sort(choices, std::greater(), [&](Run::Choice choice) {
      const StateProblem::Action& action = problem_.actions[choice.action];
      return std::pair(action.is_optional, action.when);
    });
    for (const auto [action, rank] : choices) {
      // Where time bounds the choices, those that spend least go first, and make the rest needless.
      if (spends_in_time(problem_, run_, action)) {
        put_off_.push_back({state, action});
      } else {
        open_.push_back({state, action});
      }
    }
  }

  bool is_empty() const override { return open_.empty() && put_off_.empty(); }

  Move take() override {
    const Move move = open_.empty() ? put_off_.front() : open_.back();
    open_.empty() ? put_off_.pop_front() : open_.pop_back();
    return move;
  }

 private:
  const StateProblem& problem_;
  const Run& run_;
  std::vector<Move> open_;
  std::deque<Move> put_off_;
};

class Beam : public Frontier {
 public:
  Beam(const StateProblem& problem, const Run& run, int attempt)
      : problem_(problem), run_(run), patience_(kFirstPatience << 2 * attempt) {}

  void add(StateId state, std::size_t depth, std::span<Run::Choice> choices) override {
    if (depths_.size() <= depth) {
      depths_.resize(depth + 1);
      last_advance_ = taken_;
    }
    for (const Run::Choice choice : choices) {
      const Entry entry{cost_ + static_cast<float>(cost_of(choice)), {state, choice.action}};
      if (spends_in_time(problem_, run_, choice.action)) {
        has_put_off_ = true;
        put_off_.push_back({entry, depth, taken_ + patience_});
      } else {
        depths_[depth].push(entry);
      }
    }
    size_ += choices.size();
    misses_ = kMissesPerDepth;
  }

  bool is_empty() const override { return size_ == 0; }

  // It may have spent, long ago, what it lacks now.
  bool is_stuck() const override {
    return has_put_off_ &&
           taken_ - last_advance_ > last_advance_ / 2 + kPatiencesUntilStuck * patience_;
  }

  Move take() override {
    ++taken_;
    for (; !put_off_.empty() && (put_off_.front().until <= taken_ || put_off_.size() == size_);
         put_off_.pop_front())
      depths_[put_off_.front().depth].push(put_off_.front().entry);
    for (++misses_; misses_ > kMissesPerDepth || depths_[depth_].empty(); misses_ = 0) {
      if (++depth_ == depths_.size()) retreat();
    }
    const Entry best = depths_[depth_].top();
    depths_[depth_].pop();
    --size_;
    cost_ = best.cost;
    return best.move;
  }

 private:
  struct Entry {
    // Of all the moves up to this one.
    float cost;
    Move move;

    bool operator<(const Entry& other) const { return cost > other.cost; }
  };

  struct PutOff {
    Entry entry;
    std::size_t depth;
    std::uint64_t until;
  };

  // Where time bounds the choices, a mistake mostly shows soon. So each distance, in powers of
  // two, gets the same share of the retreats.
  void retreat() {
    const std::size_t distance = std::size_t{1} << std::countr_zero(++retreats_);
    depth_ -= problem_.is_timed ? std::min(depth_, distance) : depth_;
  }

  // Replies are mostly a little late, and now and then very late. So a jump costs its logarithm.
  // Where time bounds the choices, an action can wait until it ends or is needed (Lowe, 2017).
  double cost_of(Run::Choice choice) const {
    const auto [id, rank] = choice;
    const StateProblem::Action& action = problem_.actions[id];
    const bool only_begins = action.has_two_steps && !run_.is_under_way(id);
    const double jump = std::log2(1 + rank / (only_begins ? kUsualOverlap : 1));
    if (!problem_.is_timed) return jump + action.is_optional;
    const ActionId urgent = run_.most_urgent();
    const bool is_due = id == urgent || run_.is_under_way(id) ||
                        (urgent != kNone<ActionId> && run_.is_wanted(id, urgent));
    if (!spends_in_time(problem_, run_, id)) return kWeightOfOrderInTime * jump + (is_due ? 0 : 1);
    // One that needs nothing could serve in more places.
    return kCostOfSpending * (is_due ? 1 : 5) * (action.needs.empty() ? 1.5 : 1);
  }

  const StateProblem& problem_;
  const Run& run_;
  // How many other moves are tried before one that spends an optional action.
  const std::uint64_t patience_;
  std::vector<std::priority_queue<Entry>> depths_;
  std::deque<PutOff> put_off_;
  bool has_put_off_ = false;
  std::size_t size_ = 0;
  std::size_t depth_ = 0;
  float cost_ = 0;
  int misses_ = 0;
  std::uint64_t taken_ = 0, last_advance_ = 0, retreats_ = 0;
};

}  // namespace

std::unique_ptr<Frontier> make_depth_first(const StateProblem& problem, const Run& run,
                                           int /*attempt*/) {
  return std::make_unique<DepthFirst>(problem, run);
}

std::unique_ptr<Frontier> make_beam(const StateProblem& problem, const Run& run, int attempt) {
  return std::make_unique<Beam>(problem, run, attempt);
}

}  // namespace isoproof::solver
