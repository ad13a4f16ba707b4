#include "research/brute_force/brute_force.h"

#include <algorithm>

#include "kernel/replay/choices.h"

namespace isoproof {
namespace {

// Steps through the subsets of the unknown outcomes like a binary counter. False after the last.
bool next_subset(const History& history, IdVector<TxnId, bool>& included) {
  for (const TxnId t : history.transactions()) {
    if (history.status(t) != Status::unknown) continue;
    included[t].flip();
    if (included[t]) return true;
  }
  return false;
}

std::optional<Execution> find_execution(const History& history,
                                        const replaying::AssignedTests& assigned,
                                        const Deadline& deadline) {
  IdVector<TxnId, bool> included;
  for (const TxnId t : history.transactions()) included.add(history.status(t) == Status::committed);
  do {
    std::vector<TxnId> order;
    for (const TxnId t : history.transactions()) {
      if (included[t]) order.push_back(t);
    }
    do {
      deadline.check();
      replaying::Timeline timeline(history, order, deadline);
      if (!pass_with_some_choice(timeline, assigned, deadline)) {
        return Execution{order, timeline.choices()};
      }
    } while (std::next_permutation(order.begin(), order.end()));
  } while (next_subset(history, included));
  return std::nullopt;
}

}  // namespace

std::optional<Witness> search_by_brute_force(const History& history, const Guarantee& guarantee,
                                             const Deadline& deadline) {
  Witness witness;
  if (guarantee.per_session()) {
    for (const SessionId session : history.live_sessions()) witness.parts.push_back({{session}});
  }
  if (witness.parts.empty()) witness.parts.emplace_back();
  for (Witness::Part& part : witness.parts) {
    std::optional<Execution> execution =
        find_execution(history, {history, guarantee, part.sessions}, deadline);
    if (!execution) return std::nullopt;
    part.execution = std::move(*execution);
  }
  return witness;
}

}  // namespace isoproof
