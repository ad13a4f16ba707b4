// Where no transaction touches two keys, each key can be searched by itself, and the orders then
// fit together: linearizability is local (Herlihy and Wing, 1990). The same goes for groups of
// keys.
#include <deque>

#include "checker/methods.h"
#include "encodings/real_time_bounds.h"
#include "encodings/state_encoding.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::survey;

// Transactions that share a key are in one group. So are all that touch none.
std::vector<std::vector<TxnId>> groups_by_key(const History& history) {
  IdVector<KeyId, KeyId> leaders;
  for (const KeyId key : ids<KeyId>(history.key_count() + 1)) leaders.push_back(key);
  const auto leader = [&](KeyId key) {
    while (leaders[key] != key) key = leaders[key] = leaders[leaders[key]];
    return key;
  };
  const auto group_of = [&](TxnId t) {
    return leader(history.ops(t).empty() ? leaders.back() : history.ops(t).front().key());
  };
  for (const TxnId t : history.transactions()) {
    for (const Operation& op : history.ops(t)) leaders[leader(op.key())] = group_of(t);
  }
  std::vector<std::vector<TxnId>> groups(leaders.size());
  for (const TxnId t : history.transactions()) groups[index(group_of(t))].push_back(t);
  std::erase(groups, std::vector<TxnId>{});
  return groups;
}

Deciding by_either_frontier(const Question& question) {
  std::vector<Deciding> rivals;
  rivals.push_back(by_beam(question));
  rivals.push_back(by_states(question));
  return first_to_decide(std::move(rivals));
}

}  // namespace

Deciding by_single_keys(Question question) {
  const History& history = question.history();
  const Demands demands = demands_of(question.guarantee);
  if (!demands.has(Demand::state_is_parent) || demands.has(Demand::state_after_session) ||
      history.has_scans() || !has_state_encoding(history, question.guarantee))
    co_return {};
  const std::vector<std::vector<TxnId>> groups = groups_by_key(history);
  if (groups.size() < 2) co_return {};

  // A transaction takes effect once it has started, and so have those before it in its group.
  IdVector<TxnId, Time> effects(history.transaction_count());
  Execution whole;
  std::deque<std::pair<const std::vector<TxnId>*, std::optional<Deciding>>> open;
  for (const std::vector<TxnId>& group : groups) open.emplace_back(&group, std::nullopt);
  for (; !open.empty(); open.pop_front()) {
    auto& [group, work] = open.front();
    if (!work)
      work = decide_part(question, question.subject->parts().of(*group), by_either_frontier);
    bool is_done = false;
    for (int pauses = 0; pauses < kPausesPerGroup && !is_done; ++pauses) {
      question.deadline.check();
      is_done = work->step();
      co_await give_way();
    }
    if (!is_done) {
      open.push_back(std::move(open.front()));
      continue;
    }
    Decision decision = work->result();
    if (decision.verdict != Verdict::holds) {
      decision.method = Method::single_keys;
      decision.refutation.transactions = *group;
      co_return decision;
    }
    Time latest = std::numeric_limits<Time>::min();
    for (const TxnId t : decision.witness.parts.front().execution.order) {
      effects[t] = latest = std::max(latest, Lifetime::of(history, demands, t).start);
      whole.order.push_back(t);
    }
  }
  std::ranges::stable_sort(whole.order, {}, [&](TxnId t) { return effects[t]; });
  co_return Decision::holds(Method::single_keys, std::move(whole));
}

}  // namespace isoproof
