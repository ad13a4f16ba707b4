#include "frontend/formats/jepsen/schedule.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>
#include <tuple>

namespace isoproof::jepsen {
namespace {

constexpr Time kEarliest = std::numeric_limits<Time>::min();
constexpr Time kLatest = std::numeric_limits<Time>::max();

// A session's next event. At equal times invocations go first, since precedence is strict.
struct Due {
  Time time;
  bool is_completion;
  TxnId transaction;
  std::uint32_t place_in_session;

  bool operator>(const Due& other) const {
    return std::tie(time, is_completion, transaction) >
           std::tie(other.time, other.is_completion, other.transaction);
  }
};

// Where a time is missing, the transaction is made as long as its session allows, so that the lines
// invent as little order as they can.
Due invocation(const History& history, TxnId t, std::uint32_t place) {
  return {history.start(t).value_or(kEarliest), false, t, place};
}

Due completion(const History& history, const Due& invoked) {
  const TxnId t = invoked.transaction;
  // Only a committed transaction precedes others, so the rest needn't hold their sessions up.
  const Time fallback = history.status(t) == Status::committed ? kLatest : invoked.time;
  return {history.end(t).value_or(fallback), true, t, invoked.place_in_session};
}

}  // namespace

Schedule schedule(const History& history) {
  std::priority_queue<Due, std::vector<Due>, std::greater<>> queue;
  for (const SessionId s : history.sessions()) {
    queue.push(invocation(history, history.members(s).front(), 0));
  }
  Schedule result;
  std::optional<Time> latest_end;
  Time latest_start = kEarliest;
  while (!queue.empty()) {
    const Due due = queue.top();
    queue.pop();
    const TxnId t = due.transaction;
    result.events.push_back({t, due.is_completion});
    if (!due.is_completion) {
      queue.push(completion(history, due));
      if (history.status(t) == Status::aborted) continue;
      if (latest_end && *latest_end >= due.time) result.is_exact = false;
      latest_start = std::max(latest_start, due.time);
      continue;
    }
    if (history.status(t) == Status::committed) {
      if (due.time < latest_start) result.is_exact = false;
      latest_end = std::max(latest_end.value_or(kEarliest), due.time);
    }
    const std::span<const TxnId> members = history.members(history.session(t));
    const std::uint32_t next = due.place_in_session + 1;
    if (next < members.size()) queue.push(invocation(history, members[next], next));
  }
  return result;
}

}  // namespace isoproof::jepsen
