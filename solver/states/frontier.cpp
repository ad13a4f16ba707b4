#include "solver/states/frontier.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <queue>

namespace isoproof::solver {
namespace {

// A snapshot is usually taken while this many others are still to commit.
constexpr double kUsualOverlap = 8;
// How many moves to states that are known the beam puts up with at one depth.
constexpr int kMissesPerDepth = 4;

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
      if (problem_.is_timed && problem_.actions[action].is_optional && !run_.is_under_way(action)) {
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
  Beam(const StateProblem& problem, const Run& run) : problem_(problem), run_(run) {}

  // Replies are mostly a little late, and now and then very late. So a jump costs its logarithm.
  void add(StateId state, std::size_t depth, std::span<Run::Choice> choices) override {
    if (depths_.size() <= depth) depths_.resize(depth + 1);
    for (const auto [id, rank] : choices) {
      const StateProblem::Action& action = problem_.actions[id];
      const bool only_begins = action.has_two_steps && !run_.is_under_way(id);
      const double jump = std::log2(1 + rank / (only_begins ? kUsualOverlap : 1));
      depths_[depth].push({cost_ + static_cast<float>(jump + action.is_optional), {state, id}});
    }
    size_ += choices.size();
    misses_ = kMissesPerDepth;
  }

  bool is_empty() const override { return size_ == 0; }

  Move take() override {
    for (++misses_; misses_ > kMissesPerDepth || depths_[depth_].empty(); misses_ = 0)
      depth_ = (depth_ + 1) % depths_.size();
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

  const StateProblem& problem_;
  const Run& run_;
  std::vector<std::priority_queue<Entry>> depths_;
  std::size_t size_ = 0;
  std::size_t depth_ = 0;
  float cost_ = 0;
  int misses_ = 0;
};

}  // namespace

std::unique_ptr<Frontier> make_depth_first(const StateProblem& problem, const Run& run) {
  return std::make_unique<DepthFirst>(problem, run);
}

std::unique_ptr<Frontier> make_beam(const StateProblem& problem, const Run& run) {
  return std::make_unique<Beam>(problem, run);
}

}  // namespace isoproof::solver
