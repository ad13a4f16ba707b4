#include "solver/states/run.h"

#include <algorithm>

#include "support/intern_table.h"

namespace isoproof::solver {
namespace {

// Spread over all 64 bits, so that sums of them seldom meet (Zobrist, 1970).
std::uint64_t token(std::uint32_t number, std::uint64_t kind) {
  return mix(mix(std::uint64_t{number} << 2 | kind) + 0x9e3779b97f4a7c15U);
}

}  // namespace

Run::Run(const StateProblem& problem)
    : problem_(problem),
      next_twins_(problem.actions.size(), kNone<ActionId>),
      takes_(problem.actions.size()),
      stages_(problem.actions.size(), Stage::waiting),
      links_(problem.actions.size() + 1),
      ring_(id_at<ActionId>(problem.actions.size())),
      values_(problem.initial),
      locks_(problem.initial.size(), 0),
      tallies_(problem.value_count),
      chains_at_(problem.chain_count, kNone<ActionId>),
      twin_moves_(problem.actions.size()) {
  std::vector<ActionId> by_start = ids<ActionId>(problem.actions.size()).to_vector();
  IdVector<ChainId, ActionId> last = chains_at_;
  IdVector<ChainId, ActionId> last_required = chains_at_;
  for (const ActionId id : by_start) {
    const Action& action = problem.actions[id];
    previous_in_chain_.push_back(std::exchange(last[action.chain], id));
    previous_required_.push_back(last_required[action.chain]);
    for (const auto [cell, value] : action.gives) ++tallies_[value].givers;
    for (const auto [cell, value] : action.needs) {
      tallies_[value].has_optional_needers |= action.is_optional;
      if (action.is_optional) continue;
      ++tallies_[value].needers;
      if ((action.has_two_steps && !problem.has_locks) ||
          std::ranges::count(action.gives, cell, &StateProblem::Holding::cell) == 0)
        continue;
      ++tallies_[value].takers;
      takes_[id].push_back(value);
    }
    if (action.is_optional) continue;
    last_required[action.chain] = id;
    by_end_.push_back(id);
  }
  std::ranges::stable_sort(by_end_, {},
                           [&](ActionId a) { return problem.actions[a].bounds.latest; });
  std::ranges::stable_sort(by_start, {}, [&](ActionId a) {
    return problem.is_timed ? problem.actions[a].bounds.earliest : problem.actions[a].when;
  });
  if (problem.is_timed) {
    IdVector<ActionId, ActionId> last_twin(problem.actions.size(), kNone<ActionId>);
    std::erase_if(by_start, [&](ActionId id) {
      if (!problem.actions[id].is_optional) return false;
      const ActionId earlier = std::exchange(last_twin[problem.actions[id].twin], id);
      if (earlier != kNone<ActionId>) next_twins_[earlier] = id;
      return earlier != kNone<ActionId>;
    });
  }
  by_start.push_back(ring_);
  ActionId previous = ring_;
  for (const ActionId id : by_start) {
    links_[previous].next = id;
    links_[id].previous = std::exchange(previous, id);
  }
}

// Visits the unfinished actions that no unfinished one precedes. `visit` may finish its own.
template <typename Visit>
void Run::for_each_in_time(const Visit& visit) const {
  for (ActionId id = links_[ring_].next; id != ring_; id = links_[id].next) {
    const Action& action = problem_.actions[id];
    if (next_to_end_ == by_end_.size() ||
        !problem_.actions[most_urgent()].bounds.precedes(action.bounds)) {
      visit(id);
    } else if (!action.is_optional) {
      return;
    }
  }
}

bool Run::can_begin(ActionId id) const {
  const Action& action = problem_.actions[id];
  for (const auto [cell, value] : action.needs) {
    if (values_[cell] != value) return false;
  }
  const ActionId at = chains_at_[action.chain];
  const ActionId required = previous_required_[id];
  if (at != kNone<ActionId> && (at >= id || stages_[at] != Stage::done)) return false;
  if (required != kNone<ActionId> && stages_[required] != Stage::done) return false;
  const auto is_held = [&](StateProblem::Holding h) { return values_[h.cell] == h.value; };
  const auto is_locked = [&](StateProblem::Holding h) { return locks_[h.cell] != 0; };
  return !action.is_impossible && std::ranges::none_of(action.refuses, is_held) &&
         std::ranges::none_of(action.gives, is_locked);
}

void Run::find_choices(std::vector<Choice>& choices) {
  ++calls_;
  // The kernel picks among twins in the same way.
  const auto precedence = [&](ActionId id) {
    return std::tuple(problem_.actions[id].bounds.latest, problem_.actions[id].bounds.earliest, id);
  };
  std::uint32_t passed = 0;
  for_each_in_time([&](ActionId id) {
    const Action& action = problem_.actions[id];
    const Choice choice{id, passed};
    passed += action.is_optional ? 0 : 1;
    if (is_under_way(id)) return choices.push_back(choice);
    if (!can_begin(id)) return;
    auto& [place, call] = twin_moves_[action.twin];
    if (std::exchange(call, calls_) != calls_) {
      place = choices.size();
      choices.push_back(choice);
    } else if (precedence(id) < precedence(choices[place].action)) {
      choices[place] = choice;
    }
  });
}

void Run::take_harmless_steps() {
  for (std::size_t before = steps_.size() + 1; before != steps_.size();) {
    before = steps_.size();
    for_each_in_time([&](ActionId id) {
      const Action& action = problem_.actions[id];
      if ((action.gives.empty() || (action.has_two_steps && !problem_.has_locks)) &&
          !action.is_optional && chains_at_[action.chain] == previous_in_chain_[id] &&
          can_begin(id))
        step(id);
    });
  }
}

bool Run::would_spend(ActionId action) const {
  return problem_.actions[action].is_optional &&
         (is_under_way(action) || !problem_.actions[action].has_two_steps);
}

bool Run::step(ActionId id) {
  const Action& action = problem_.actions[id];
  const bool begins = stages_[id] == Stage::waiting;
  const bool ends = !begins || !action.has_two_steps;
  steps_.push_back({id, begins, ends, std::exchange(chains_at_[action.chain], id), next_to_end_});
  stages_[id] = ends ? Stage::done : Stage::under_way;
  if (begins) count_beginning(id, 1);
  if (const ActionId twin = next_twins_[id]; begins && twin != kNone<ActionId>) {
    links_[twin] = {id, links_[id].next};
    relink(twin);
  }
  if (!ends) return true;
  count_end(id, 1);
  unlink(id);
  while (next_to_end_ < by_end_.size() && stages_[most_urgent()] == Stage::done) ++next_to_end_;
  bool is_enough = true;
  for (const auto [cell, value] : action.gives) {
    overwritten_.push_back(std::exchange(values_[cell], value));
    is_enough = is_enough && !is_short({cell, overwritten_.back()});
  }
  return is_enough;
}

void Run::rewind(std::size_t step_count) {
  for (; steps_.size() > step_count; steps_.pop_back()) {
    const auto [id, begins, ends, chain_was_at, next_to_end_was] = steps_.back();
    const Action& action = problem_.actions[id];
    if (ends) {
      for (std::size_t i = action.gives.size(); i-- > 0; overwritten_.pop_back())
        values_[action.gives[i].cell] = overwritten_.back();
      relink(id);
      count_end(id, -1);
    }
    if (begins) count_beginning(id, -1);
    if (begins && next_twins_[id] != kNone<ActionId>) unlink(next_twins_[id]);
    stages_[id] = begins ? Stage::waiting : Stage::under_way;
    chains_at_[action.chain] = chain_was_at;
    next_to_end_ = next_to_end_was;
  }
}

std::vector<ActionId> Run::turning_points() const {
  std::vector<ActionId> urgent;
  if (progress() == by_end_.size()) return urgent;
  for (const Step& step : steps_) {
    if (problem_.actions[step.action].is_optional) urgent.push_back(by_end_[step.next_to_end_was]);
  }
  urgent.push_back(most_urgent());
  return urgent;
}

void Run::unlink(ActionId id) {
  links_[links_[id].previous].next = links_[id].next;
  links_[links_[id].next].previous = links_[id].previous;
}

void Run::relink(ActionId id) {
  links_[links_[id].previous].next = links_[links_[id].next].previous = id;
}

bool Run::is_wanted(ActionId giver, ActionId needer) const {
  return std::ranges::any_of(problem_.actions[needer].needs, [&](StateProblem::Holding need) {
    return values_[need.cell] != need.value &&
           std::ranges::binary_search(problem_.actions[giver].gives, need);
  });
}

void Run::count_beginning(ActionId id, int sign) {
  const Action& action = problem_.actions[id];
  under_way_ += sign;
  stages_hash_ ^= token(index(id), 0);
  if (problem_.has_locks) {
    for (const auto [cell, value] : action.gives) locks_[cell] = sign > 0 ? 1 : 0;
  }
  if (action.is_optional) return;
  for (const auto [cell, value] : action.needs) tallies_[value].needers -= sign;
}

void Run::count_end(ActionId id, int sign) {
  const Action& action = problem_.actions[id];
  under_way_ -= sign;
  // For an optional one, this cancels its beginning.
  stages_hash_ ^= token(index(id), action.is_optional ? 0 : 1);
  for (const auto [cell, value] : action.gives) {
    tallies_[value].givers -= sign;
    locks_[cell] = problem_.has_locks && sign < 0 ? 1 : 0;
  }
  for (const ValueId value : takes_[id]) tallies_[value].takers -= sign;
}

bool Run::is_short(StateProblem::Holding holding) const {
  const Tally& tally = tallies_[holding.value];
  return std::max(tally.takers, std::min(tally.needers, 1)) >
         tally.givers + (values_[holding.cell] == holding.value ? 1 : 0);
}

bool Run::is_any_value_short() const {
  return std::ranges::any_of(problem_.actions, [&](const Action& action) {
    return std::ranges::any_of(action.needs, [&](auto need) { return is_short(need); });
  });
}

std::uint64_t Run::hash() const {
  std::uint64_t hash = stages_hash_;
  for (const CellId cell : ids<CellId>(values_.size())) {
    const Tally& tally = tallies_[values_[cell]];
    if (tally.needers > 0 || tally.has_optional_needers || problem_.is_watched[cell])
      hash ^= token(index(values_[cell]), 2);
  }
  return hash;
}

}  // namespace isoproof::solver
