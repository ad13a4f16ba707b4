// Suppose that a run from some state of the log lets every committed transaction finish, and take
// the shortest such run. Its first move can be one that Store::moves() offers. That leads to a
// state which is starved, and so has no such run, or to one that is no better than a state of the
// log, which then has a shorter run. Neither can be.
#include "kernel/state_log.h"

#include <algorithm>
#include <unordered_map>

#include "kernel/state_log/store.h"

namespace isoproof {
namespace {

using certifying::Store;
using StateId = StateLog::StateId;

// Brings the store into each state of the log in turn. False if `visit` is, or a step is amiss.
template <typename Visit>
bool in_every_state(const StateLog& log, const Groups<StateId, StateId>& successors, Store& store,
                    const Visit& visit) {
  const std::size_t start = store.step_count();
  // A state, and how many steps led to the one before it.
  std::vector<std::pair<StateId, std::size_t>> pending{{StateId{0}, start}};
  while (!pending.empty()) {
    const auto [state, steps] = pending.back();
    pending.pop_back();
    store.rewind(steps);
    if ((state != StateId{0} && !store.move(log.states[state].moved)) || !visit()) return false;
    for (const StateId next : successors[state]) pending.emplace_back(next, store.step_count());
  }
  store.rewind(start);
  return true;
}

}  // namespace

std::optional<std::string> check_log(const History& history, const Guarantee& guarantee,
                                     const StateLog& log, const Deadline& deadline) {
  if (!Store::can_run(history, guarantee)) return "the level asks for no complete states";
  Store store(history, guarantee, deadline);
  if (store.is_starved(0)) return std::nullopt;

  if (log.states.empty()) return "it has no state";
  const Groups<StateId, StateId> successors(log.states.size(), [&](const auto& emit) {
    for (const StateId state : ids<StateId>(log.states.size())) {
      if (log.states[state].from < state) emit(log.states[state].from, state);
    }
  });

  // For each position, the sets of transactions of unknown outcome that were spent to reach it.
  std::unordered_multimap<std::string, std::vector<TxnId>> dead(log.states.size());
  const auto enter = [&] {
    dead.emplace(store.position(), store.spent());
    return !store.has_finished();
  };
  if (!in_every_state(log, successors, store, enter))
    return "it has a state that is final, or that no move leads to";

  // One that is not yet spent can still be left out, so having spent more is never better.
  const auto is_dead = [&] {
    const auto [first, last] = dead.equal_range(store.position());
    return std::any_of(first, last, [&](const auto& known) {
      return std::ranges::includes(store.spent(), known.second);
    });
  };
  const auto has_no_way_out = [&] {
    return std::ranges::all_of(store.moves(), [&, steps = store.step_count()](TxnId t) {
      const bool stays = store.move(t) && (store.is_starved(steps) || is_dead());
      store.rewind(steps);
      return stays;
    });
  };
  if (!in_every_state(log, successors, store, has_no_way_out))
    return "a move leads out of its states";
  return std::nullopt;
}

}  // namespace isoproof
