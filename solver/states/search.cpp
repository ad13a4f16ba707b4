#include "solver/states/search.h"

#include <algorithm>

#include "support/tuning.h"

namespace isoproof::solver {
namespace {

using namespace tuning::states;

// The optional actions that were spent on the way to a state. Ascending.
enum class SpendingId : std::uint32_t {};

// A state that has spent more than another, and is otherwise alike, can do nothing more.
class SeenStates {
 public:
  SpendingId with_one_more(SpendingId spent, ActionId action) {
    std::vector<ActionId> more = spendings_[spent];
    more.insert(std::ranges::upper_bound(more, action), action);
    return spendings_.add(std::move(more));
  }
  void forget_last_spending() { spendings_.pop_back(); }

  // False if it is no better than one that is there. Two that merely share a hash cost the answer,
  // since the kernel then rejects the refutation, about once in 100,000 of the longest searches.
  bool add(std::uint64_t hash, SpendingId spent) {
    if (2 * ++count_ > entries_.size()) grow();
    std::size_t slot = hash & (entries_.size() - 1);
    for (; entries_[slot].spent != kNone<SpendingId>; slot = (slot + 1) & (entries_.size() - 1)) {
      if (entries_[slot].hash == hash &&
          std::ranges::includes(spendings_[spent], spendings_[entries_[slot].spent])) {
        --count_;
        return false;
      }
    }
    entries_[slot] = {hash, spent};
    return true;
  }

 private:
  struct Entry {
    std::uint64_t hash = 0;
    SpendingId spent = kNone<SpendingId>;
  };

  void grow() {
    for (const Entry old : std::exchange(entries_, std::vector<Entry>(2 * entries_.size()))) {
      if (old.spent == kNone<SpendingId>) continue;
      std::size_t slot = old.hash & (entries_.size() - 1);
      while (entries_[slot].spent != kNone<SpendingId>) slot = (slot + 1) & (entries_.size() - 1);
      entries_[slot] = old;
    }
  }

  std::vector<Entry> entries_{64};
  std::size_t count_ = 0;
  IdVector<SpendingId, std::vector<ActionId>> spendings_{std::vector<ActionId>{}};
};

class StateSearch {
 public:
  StateSearch(const StateProblem& problem, MakeFrontier make_frontier, int attempt)
      : problem_(problem), run_(problem), frontier_(make_frontier(problem, run_, attempt)) {
    run_.take_harmless_steps();
    enter({kNone<StateId>, kNone<ActionId>}, SpendingId{0});
    is_hopeless_ = run_.is_any_value_short();
  }

  bool is_solved() const { return run_.is_complete(); }
  bool is_refuted() const { return is_hopeless_ || frontier_->is_empty(); }
  bool is_stuck() const { return frontier_->is_stuck(); }
  std::size_t state_count() const { return dead_.states.size(); }
  const std::vector<Run::Step>& steps() const { return run_.steps(); }

  DeadStates dead_states() && {
    go_to(furthest_);
    if (problem_.is_timed && !is_hopeless_) dead_.turning_points = run_.turning_points();
    return std::move(dead_);
  }

  void try_next_move() {
    const Move move = frontier_->take();
    go_to(move.from);
    const bool spends = run_.would_spend(move.action);
    if (!run_.step(move.action)) return;
    run_.take_harmless_steps();
    const SpendingId spent = details_[move.from].spent;
    if (!enter(move, spends ? seen_.with_one_more(spent, move.action) : spent) && spends)
      seen_.forget_last_spending();
  }

 private:
  struct Details {
    SpendingId spent;
    // In moves from the initial state.
    std::uint32_t depth;
  };

  struct Stop {
    StateId state;
    std::size_t step_count;
  };

  // The run has just made the move. Returns whether its state is new.
  bool enter(Move move, SpendingId spent) {
    if (!seen_.add(run_.hash(), spent)) return false;
    const StateId state = dead_.states.add(move);
    details_.push_back({spent, static_cast<std::uint32_t>(path_.size())});
    path_.push_back({state, run_.steps().size()});
    if (run_.is_complete()) return true;
    if (run_.progress() > most_progress_) {
      most_progress_ = run_.progress();
      furthest_ = state;
    }
    choices_.clear();
    run_.find_choices(choices_);
    frontier_->add(state, details_[state].depth, choices_);
    return true;
  }

  void go_to(StateId state) {
    detour_.clear();
    for (; details_[state].depth >= path_.size() || path_[details_[state].depth].state != state;
         state = dead_.states[state].from) {
      detour_.push_back(state);
    }
    path_.resize(details_[state].depth + 1);
    run_.rewind(path_.back().step_count);
    for (; !detour_.empty(); detour_.pop_back()) {
      run_.step(dead_.states[detour_.back()].action);
      run_.take_harmless_steps();
      path_.push_back({detour_.back(), run_.steps().size()});
    }
  }

  const StateProblem& problem_;
  Run run_;
  std::unique_ptr<Frontier> frontier_;
  bool is_hopeless_ = false;
  SeenStates seen_;
  DeadStates dead_;
  IdVector<StateId, Details> details_;
  // The states that the run has gone through.
  std::vector<Stop> path_;
  std::size_t most_progress_ = 0;
  StateId furthest_{0};
  std::vector<Run::Choice> choices_;
  std::vector<StateId> detour_;
};

}  // namespace

Resumable<StateOutcome> search_states(const StateProblem& problem, MakeFrontier make_frontier,
                                      std::size_t most_states, Deadline deadline) {
  int attempt = 0;
  std::optional<StateSearch> search(std::in_place, problem, make_frontier, attempt);
  StateOutcome outcome;
  for (int moves = 1; !search->is_solved() && !search->is_refuted(); ++moves) {
    if (search->state_count() > most_states) co_return outcome;
    if (search->is_stuck()) search.emplace(problem, make_frontier, ++attempt);
    search->try_next_move();
    if (moves < kMovesBetweenPauses) continue;
    moves = 0;
    deadline.check();
    co_await give_way();
  }
  if (search->is_solved()) {
    outcome.run = search->steps();
  } else {
    outcome.refutation = std::move(*search).dead_states();
  }
  co_return outcome;
}

}  // namespace isoproof::solver
