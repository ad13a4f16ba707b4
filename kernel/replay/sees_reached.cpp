#include "kernel/replay/sees_reached.h"

#include <algorithm>

#include "support/errors.h"

namespace isoproof::replaying {
namespace {

// For each node on a shortest path from `from` to `to`, the one before it.
IdVector<NodeId, NodeId> search(const Dependencies& graph, NodeId from, NodeId to) {
  IdVector<NodeId, NodeId> reached_from(graph.node_count(), kNone<NodeId>);
  std::vector<NodeId> queue{from};
  for (std::size_t next = 0; reached_from[to] == kNone<NodeId>; ++next) {
    if (next == queue.size()) throw InternalError("the replay lost a path of dependencies");
    for (const NodeId target : graph.edges(queue[next])) {
      if (reached_from[target] != kNone<NodeId>) continue;
      reached_from[target] = queue[next];
      queue.push_back(target);
    }
  }
  return reached_from;
}

// The miss stays for as long as these reads keep their writers.
std::vector<ReadLimit> reads_on_path(Timeline& timeline, const Dependencies& graph, Miss miss) {
  const History& history = timeline.history();
  const NodeId start = graph.node(miss.reader);
  const IdVector<NodeId, NodeId> reached_from = search(graph, start, graph.node(miss.writer));
  std::vector<ReadLimit> reads;
  NodeId node = graph.node(miss.writer);
  do {
    const StateIndex source = graph.state_of(node);
    node = reached_from[node];
    const TxnId t = timeline.producer(graph.state_of(node));
    const std::span<const ReadStates> states = timeline.read_states(t);
    const auto read = std::ranges::find_if(
        states, [&](ReadStates interval) { return !interval.empty() && interval.first == source; });
    if (read == states.end()) continue;
    reads.push_back({id_at<OpId>(history.op_ids(t).first + (read - states.begin())), source - 1});
  } while (node != start);
  // A change to the reader's own choice disturbs the fewest others, so it is tried first.
  std::ranges::reverse(reads);
  return reads;
}

}  // namespace

std::optional<TestFailure> sees_all_it_reaches(Timeline& timeline, const AssignedTests& assigned,
                                               Level level, const Deadline& deadline) {
  const Dependencies graph(timeline, assigned, level, deadline);
  if (graph.readers().empty()) return std::nullopt;
  const std::optional<Miss> miss = find_miss(graph, deadline);
  if (!miss) return std::nullopt;
  TestFailure fault{.kind = TestFailure::Kind::misses,
                    .transaction = timeline.producer(miss->reader),
                    .level = level,
                    .op = miss->op,
                    .other = timeline.producer(miss->writer),
                    .tie = Tie::depends_on};
  if (timeline.has_repeats()) fault.remedies = reads_on_path(timeline, graph, *miss);
  return fault;
}

}  // namespace isoproof::replaying
