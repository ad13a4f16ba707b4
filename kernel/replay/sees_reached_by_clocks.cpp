#include <algorithm>
#include <array>
#include <utility>

#include "kernel/replay/sees_reached.h"

namespace isoproof::replaying {
namespace {

// Sessions are taken a few at a time, which bounds the memory.
constexpr std::uint32_t kLanes = 8;

// For each session, its last state that a node is or reaches. It reaches the earlier ones too.
using Clock = std::array<StateIndex, kLanes>;

using Writer = std::pair<SessionId, StateIndex>;

class Clocks {
 public:
  Clocks(const Dependencies& graph, const Deadline& deadline)
      : graph_(graph),
        timeline_(graph.timeline()),
        history_(timeline_.history()),
        pacer_(deadline),
        clocks_(graph.node_count()) {}

  std::optional<Miss> run(IdRange<SessionId> sessions) {
    advance(sessions);
    const Groups<KeyId, Writer> writers(history_.key_count(), [&](const auto& emit) {
      for (const SessionId session : sessions) emit_writes(session, emit);
    });
    for (const Reader& reader : graph_.readers()) {
      pacer_.tick();
      for (const Exposed& op : graph_.exposed(reader)) {
        if (auto miss = test(reader.state, op, writers[op.key], sessions)) return miss;
      }
    }
    return std::nullopt;
  }

 private:
  void advance(IdRange<SessionId> sessions) {
    for (StateIndex state = 1; state <= timeline_.final_state(); ++state) {
      pacer_.tick();
      const NodeId own = graph_.node(state);
      merge(own);
      const std::uint32_t lane =
          index(history_.session(timeline_.producer(state))) - sessions.first;
      if (lane < kLanes) clocks_[own][lane] = state;
      for (const NodeId append : IdRange<NodeId>{index(own) + 1, index(graph_.node(state + 1))}) {
        merge(append);
      }
    }
  }

  void merge(NodeId node) {
    Clock clock{};
    for (const NodeId target : graph_.edges(node)) {
      for (std::size_t i = 0; i < kLanes; ++i) clock[i] = std::max(clock[i], clocks_[target][i]);
    }
    clocks_[node] = clock;
  }

  template <typename Emit>
  void emit_writes(SessionId session, const Emit& emit) const {
    for (const TxnId t : history_.members(session)) {
      if (timeline_.pos(t) == 0) continue;
      for (const Operation& op : history_.ops(t)) {
        if (op.is_write()) emit(op.key(), Writer{session, timeline_.pos(t)});
      }
    }
  }

  std::optional<Miss> test(StateIndex reader, const Exposed& op, std::span<const Writer> writers,
                           IdRange<SessionId> sessions) const {
    const Clock& clock = clocks_[graph_.node(reader)];
    for (const SessionId session : sessions) {
      const StateIndex reached = std::min(clock[index(session) - sessions.first], reader - 1);
      if (reached <= op.last) continue;
      const auto next = std::ranges::upper_bound(writers, Writer{session, op.last});
      if (next != writers.end() && *next <= Writer{session, reached}) {
        return Miss{reader, op.op, next->second};
      }
    }
    return std::nullopt;
  }

  const Dependencies& graph_;
  const Timeline& timeline_;
  const History& history_;
  Pacer pacer_;
  IdVector<NodeId, Clock> clocks_;
};

}  // namespace

std::optional<Miss> find_miss_by_clocks(const Dependencies& graph, const Deadline& deadline) {
  const auto count = static_cast<std::uint32_t>(graph.timeline().history().session_count());
  Clocks clocks(graph, deadline);
  for (std::uint32_t first = 0; first < count; first += kLanes) {
    if (auto miss = clocks.run({first, std::min(first + kLanes, count)})) return miss;
  }
  return std::nullopt;
}

double cost_of_clocks(const Dependencies& graph) {
  const std::size_t passes = (graph.timeline().history().session_count() + kLanes - 1) / kLanes;
  const std::size_t visits = graph.node_count() + graph.exposed_count() * kLanes / 2;
  return static_cast<double>(passes) * static_cast<double>(visits);
}

}  // namespace isoproof::replaying
