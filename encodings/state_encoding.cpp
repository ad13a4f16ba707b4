#include "encodings/state_encoding.h"

#include <algorithm>
#include <map>

#include "encodings/encoding.h"
#include "encodings/real_time_bounds.h"
#include "support/sorted.h"

namespace isoproof {
namespace {

using Action = solver::StateProblem::Action;
using Holding = solver::StateProblem::Holding;

Demands state_demands(const History& history, const Guarantee& guarantee) {
  Demands demands = demands_of(guarantee);
  if (demands.has(Demand::items_at_parent) && !history.has_scans())
    demands |= {Demand::complete_state, Demand::state_is_parent};
  return demands;
}

// Returns the sets of values that it reads.
std::vector<ValueId> add_accesses(const History& history, TxnId t, Action& action) {
  std::vector<ValueId> sets;
  for (const Operation& op : history.ops(t)) {
    const auto holding = [&](ValueId value) {
      return Holding{cell_of(op.key()), solver::ValueId{index(value)}};
    };
    const Holding named = holding(op.value());
    const auto own = std::ranges::find(action.gives, named.cell, &Holding::cell);
    if (op.is_write()) {
      own == action.gives.end() ? action.gives.push_back(named) : void(*own = named);
    } else if (own != action.gives.end()) {
      action.is_impossible |= !history.accepts(op.value(), ValueId{index(own->value)});
    } else if (history.is_set(op.value())) {
      sets.push_back(op.value());
      std::ranges::transform(history.rejected(op.value()), std::back_inserter(action.refuses),
                             holding);
    } else {
      action.needs.push_back(named);
    }
  }
  sort_unique(action.needs);
  sort_unique(action.gives);
  sort_unique(sets);
  return sets;
}

}  // namespace

bool has_state_encoding(const History& history, const Guarantee& guarantee) {
  using enum Demand;
  Demands known{preread,           complete_state,      state_is_parent,
                no_write_conflict, state_after_session, state_after_real_time};
  const Demands demands = state_demands(history, guarantee);
  if (demands.has(state_is_parent)) known |= {items_at_parent};
  return demands.has(complete_state) && known.has_all(demands) && !guarantee.has(Level::mixed) &&
         std::ranges::none_of(history.keys().to_vector(),
                              [&](KeyId k) { return history.is_list(k); });
}

StateEncoding encode_states(const History& history, std::span<const TxnId> likely_order,
                            const Guarantee& guarantee, const Deadline& deadline) {
  Pacer pacer(deadline);
  const Demands demands = state_demands(history, guarantee);
  const bool is_serial = demands.has(Demand::state_is_parent);
  const bool keeps_sessions = demands.has(Demand::state_after_session);
  StateEncoding encoding;
  solver::StateProblem& problem = encoding.problem;
  problem.value_count = history.value_count();
  problem.chain_count = keeps_sessions ? history.session_count() : history.transaction_count();
  problem.has_locks = demands.has(Demand::no_write_conflict);
  problem.is_timed = demands.has(Demand::state_after_real_time);
  for (const KeyId key : history.keys())
    problem.initial.push_back(solver::ValueId{index(history.initial(key))});
  problem.is_watched.resize(problem.initial.size());
  IdVector<TxnId, std::uint32_t> places(history.transaction_count());
  for (std::uint32_t i = 0; i < likely_order.size(); ++i) places[likely_order[i]] = i;

  IdVector<solver::ActionId, std::vector<ValueId>> sets_read;
  IdVector<solver::ChainId, std::uint32_t> chain_lengths(problem.chain_count, 0);
  for (const TxnId t : history.transactions()) {
    pacer.tick(history.ops(t).size());
    if (history.status(t) == Status::aborted) continue;
    Action action{.is_optional = history.status(t) == Status::unknown, .when = places[t]};
    std::vector<ValueId> sets = add_accesses(history, t, action);
    for (const ValueId set : sets) problem.is_watched[cell_of(history.key_of_set(set))] = true;
    // Within one step, writing back what was read changes nothing.
    if (is_serial) action.gives = difference_of(action.gives, action.needs);
    if (action.is_optional && action.gives.empty()) continue;
    action.has_two_steps =
        !is_serial && !action.gives.empty() && !(action.needs.empty() && sets.empty());
    const Lifetime lifetime = Lifetime::of(history, demands, t);
    if (problem.is_timed) action.bounds = {lifetime.start, lifetime.end};
    action.chain = solver::ChainId{keeps_sessions ? index(history.session(t)) : index(t)};
    ++chain_lengths[action.chain];
    problem.actions.push_back(std::move(action));
    encoding.transactions.push_back(t);
    sets_read.push_back(std::move(sets));
  }

  std::map<std::tuple<std::vector<Holding>, std::vector<ValueId>, std::vector<Holding>, bool, bool>,
           solver::ActionId>
      first_to_do;
  for (const auto id : ids<solver::ActionId>(problem.actions.size())) {
    pacer.tick();
    Action& a = problem.actions[id];
    a.twin = id;
    if (chain_lengths[a.chain] > 1) continue;
    a.twin = first_to_do
                 .try_emplace({a.needs, sets_read[id], a.gives, a.is_optional, a.is_impossible}, id)
                 .first->second;
  }
  return encoding;
}

Execution decode(const StateEncoding& encoding, std::span<const solver::Run::Step> steps) {
  Execution execution;
  for (const solver::Run::Step& step : steps) {
    if (step.ends) execution.order.push_back(encoding.transactions[step.action]);
  }
  return execution;
}

}  // namespace isoproof
