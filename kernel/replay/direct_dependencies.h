// What each transaction depends on directly, for the two levels at which it must see all that it
// reaches. Parallel snapshot isolation follows "reads from" and "an earlier writer of a key that I
// write". Transactional causality follows "reads from" and session order.
#pragma once

#include <span>
#include <vector>

#include "kernel/replay/assigned_tests.h"
#include "kernel/replay/timeline.h"

namespace isoproof::replaying {

// Nodes are numbered along the execution. Besides transactions, there may be one for each append,
// which stands for the list up to it, so that a read of a long list needs one edge.
enum class NodeId : std::uint32_t {};

// An operation that could miss a transaction that is reached: as a rule, a stale read.
struct Exposed {
  OpId op;
  KeyId key;
  StateIndex last;
};

// A tested transaction with such operations.
struct Reader {
  StateIndex state;
  // Nothing that it could miss is found at, or through, this state or an earlier one.
  StateIndex floor;
  std::uint32_t first_exposed;
  std::uint32_t exposed_count;
};

class Dependencies {
 public:
  Dependencies(Timeline& timeline, const AssignedTests& assigned, Level level,
               const Deadline& deadline);

  const Timeline& timeline() const { return timeline_; }
  std::size_t node_count() const { return edge_starts_.size() - 1; }
  // The state's appends follow it. The state after the final one gives node_count().
  NodeId node(StateIndex state) const { return nodes_[state]; }
  StateIndex state_of(NodeId node) const;
  std::span<const NodeId> edges(NodeId from) const {
    return {edges_.data() + edge_starts_[index(from)],
            edges_.data() + edge_starts_[index(from) + 1]};
  }

  // The last state up to this one such that no edge leads from it or before it to after it. Edges
  // lead to earlier nodes, except where an untested session is out of its order.
  StateIndex sealed_below(StateIndex state) const {
    return sealed_below_.empty() ? state : sealed_below_[state];
  }

  // In the order of the execution.
  std::span<const Reader> readers() const { return readers_; }
  std::span<const Exposed> exposed(const Reader& reader) const {
    return {exposed_.data() + reader.first_exposed, reader.exposed_count};
  }

 private:
  void number_nodes();
  void follow_sessions();
  void add_transaction(StateIndex state, std::span<const ReadStates> states);
  void add_appends(StateIndex state);
  void add_reader(StateIndex state, std::span<const ReadStates> states);
  void end_node() { edge_starts_.push_back(edges_.size()); }

  const Timeline& timeline_;
  const History& history_;
  bool follows_sessions_;
  std::vector<NodeId> nodes_;
  std::vector<std::size_t> edge_starts_;
  std::vector<NodeId> edges_;
  std::vector<StateIndex> previous_in_session_;
  std::vector<StateIndex> sealed_below_;
  // The node of each key's latest writer, or of its latest append where appends have nodes.
  IdVector<KeyId, NodeId> latest_;
  IdVector<ValueId, NodeId> append_nodes_;
  std::vector<Reader> readers_;
  std::vector<Exposed> exposed_;
};

}  // namespace isoproof::replaying
