// A run of a StateProblem's actions, which grows and shrinks at its end.
#pragma once

#include "solver/states/state_problem.h"

namespace isoproof::solver {

class Run {
 public:
  struct Step {
    ActionId action;
    bool begins, ends;
    ActionId chain_was_at;
    std::uint32_t next_to_end_was;
  };

  struct Choice {
    ActionId action;
    // How many required actions start before it, or are likely to, and have yet to end.
    std::uint32_t rank;
  };

  explicit Run(const StateProblem& problem);

  // Adds the actions whose next step is worth taking. Of twins, that is the first to end.
  void find_choices(std::vector<Choice>& choices);
  // Takes the action's next step. Returns false if that leaves some value short: needed more often
  // than it can still be given.
  bool step(ActionId id);
  // Takes every step that has to be taken, changes nothing and is in nobody's way.
  void take_harmless_steps();
  void rewind(std::size_t step_count);

  const std::vector<Step>& steps() const { return steps_; }
  bool is_complete() const { return next_to_end_ == by_end_.size() && under_way_ == 0; }
  bool is_any_value_short() const;
  // Whether the action's next step would be the last of an optional one.
  bool would_spend(ActionId action) const;
  // Whether the first gives a value that the second needs and lacks.
  bool is_wanted(ActionId giver, ActionId needer) const;
  bool is_under_way(ActionId action) const { return stages_[action] == Stage::under_way; }
  // Of all that the future depends on, but for which optional actions have been spent.
  std::uint64_t hash() const;
  // The required action that ends first, of those that have not run, or kNone.
  ActionId most_urgent() const {
    return next_to_end_ < by_end_.size() ? by_end_[next_to_end_] : kNone<ActionId>;
  }
  // How many of the required actions have run, from the first to end on.
  std::size_t progress() const { return next_to_end_; }
  // The most urgent action whenever an optional one was spent, and now.
  std::vector<ActionId> turning_points() const;

 private:
  using Action = StateProblem::Action;
  enum class Stage : std::uint8_t { waiting, under_way, done };

  // How many actions may still give a value, must still find it, and must still use it up.
  struct Tally {
    std::int32_t givers = 0, needers = 0, takers = 0;
    bool has_optional_needers = false;
  };

  struct Links {
    ActionId previous, next;
  };

  template <typename Visit>
  void for_each_in_time(const Visit& visit) const;
  bool can_begin(ActionId id) const;
  bool is_short(StateProblem::Holding holding) const;
  void unlink(ActionId id);
  void relink(ActionId id);
  void count_beginning(ActionId id, int sign);
  void count_end(ActionId id, int sign);

  const StateProblem& problem_;
  // The required ones.
  std::vector<ActionId> by_end_;
  IdVector<ActionId, ActionId> previous_in_chain_, previous_required_;
  // Crashed clients leave many optional twins behind. Each joins the ring when the one before
  // begins.
  IdVector<ActionId, ActionId> next_twins_;
  IdVector<ActionId, std::vector<ValueId>> takes_;

  IdVector<ActionId, Stage> stages_;
  // The unfinished actions in the order of their starts, as a ring with one more link (Knuth's
  // dancing links).
  IdVector<ActionId, Links> links_;
  ActionId ring_;
  std::uint32_t next_to_end_ = 0;
  int under_way_ = 0;
  IdVector<CellId, ValueId> values_;
  IdVector<CellId, std::uint8_t> locks_;
  IdVector<ValueId, Tally> tallies_;
  // The last of each chain to have begun.
  IdVector<ChainId, ActionId> chains_at_;
  std::uint64_t stages_hash_ = 0;
  std::vector<Step> steps_;
  std::vector<ValueId> overwritten_;
  // For each set of twins, its place among the moves, and the call that put it there.
  IdVector<ActionId, std::pair<std::size_t, std::uint64_t>> twin_moves_;
  std::uint64_t calls_ = 0;
};

}  // namespace isoproof::solver
