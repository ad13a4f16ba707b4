#include "kernel/replay/direct_dependencies.h"

#include <algorithm>
#include <utility>

namespace isoproof::replaying {

Dependencies::Dependencies(Timeline& timeline, const AssignedTests& assigned, Level level,
                           const Deadline& deadline)
    : timeline_(timeline),
      history_(timeline.history()),
      follows_sessions_(level == Level::transactional_causal),
      latest_(history_.key_count(), kNone<NodeId>) {
  // Where writers of a key depend on each other, a list's last appender stands for the rest.
  if (follows_sessions_ && history_.list_count() > 1) append_nodes_.resize(history_.value_count());
  number_nodes();
  if (follows_sessions_) follow_sessions();

  edges_.reserve(history_.operation_count() + history_.transaction_count());
  edge_starts_.reserve(index(nodes_.back()) + 1);
  edge_starts_ = {0, 0};
  Pacer pacer(deadline);
  for (StateIndex state = 1; state <= timeline.final_state(); ++state) {
    pacer.tick();
    const TxnId t = timeline.producer(state);
    const std::span<const ReadStates> states = timeline.read_states(t);
    add_transaction(state, states);
    if (!append_nodes_.empty()) add_appends(state);
    if (assigned.tests(t).has(level)) add_reader(state, states);
  }
}

StateIndex Dependencies::state_of(NodeId node) const {
  return static_cast<StateIndex>(std::ranges::upper_bound(nodes_, node) - nodes_.begin() - 1);
}

void Dependencies::number_nodes() {
  nodes_.reserve(timeline_.final_state() + 2);
  nodes_ = {NodeId{0}, NodeId{1}};
  for (StateIndex state = 1; state <= timeline_.final_state(); ++state) {
    std::size_t count = 1;
    if (!append_nodes_.empty()) {
      count += std::ranges::count_if(history_.ops(timeline_.producer(state)), &Operation::appends);
    }
    nodes_.push_back(id_at<NodeId>(index(nodes_.back()) + count));
  }
}

void Dependencies::follow_sessions() {
  previous_in_session_.assign(timeline_.final_state() + 1, 0);
  IdVector<SessionId, StateIndex> previous(history_.session_count(), 0);
  bool in_order = true;
  for (const TxnId t : history_.transactions()) {
    const StateIndex state = timeline_.pos(t);
    if (state == 0) continue;
    previous_in_session_[state] = std::exchange(previous[history_.session(t)], state);
    in_order &= previous_in_session_[state] < state;
  }
  if (in_order) return;

  sealed_below_.assign(timeline_.final_state() + 1, 0);
  StateIndex furthest = 0;
  for (StateIndex state = 1; state <= timeline_.final_state(); ++state) {
    furthest = std::max(furthest, previous_in_session_[state]);
    sealed_below_[state] = furthest <= state ? state : sealed_below_[state - 1];
  }
}

void Dependencies::add_transaction(StateIndex state, std::span<const ReadStates> states) {
  if (follows_sessions_ && previous_in_session_[state] != 0) {
    edges_.push_back(node(previous_in_session_[state]));
  }
  const ReadStates* interval = states.data();
  for (const Operation& op : history_.ops(timeline_.producer(state))) {
    const ReadStates read = *interval++;
    if (op.is_write()) {
      if (follows_sessions_) continue;
      const NodeId writer = std::exchange(latest_[op.key()], node(state));
      if (writer != kNone<NodeId> && writer != node(state)) edges_.push_back(writer);
    } else if (!read.empty() && read.first != 0) {
      const bool via_append = op.reads_list() && !append_nodes_.empty();
      edges_.push_back(via_append ? append_nodes_[timeline_.last_from_outside(op.list(), state)]
                                  : node(read.first));
    }
  }
  end_node();
}

void Dependencies::add_appends(StateIndex state) {
  for (const Operation& op : history_.ops(timeline_.producer(state))) {
    if (!op.appends()) continue;
    append_nodes_[op.value()] = id_at<NodeId>(node_count());
    const NodeId previous = std::exchange(latest_[op.key()], append_nodes_[op.value()]);
    if (previous != kNone<NodeId>) edges_.push_back(previous);
    edges_.push_back(node(state));
    end_node();
  }
}

void Dependencies::add_reader(StateIndex state, std::span<const ReadStates> states) {
  const StateIndex parent = state - 1;
  Reader reader{state, parent, static_cast<std::uint32_t>(exposed_.size()), 0};
  const ReadStates* interval = states.data();
  for (const OpId o : history_.op_ids(timeline_.producer(state))) {
    const StateIndex last = (interval++)->last;
    if (sealed_below(last) == parent) continue;
    exposed_.push_back({o, history_.op(o).key(), last});
    reader.floor = std::min(reader.floor, sealed_below(last));
    ++reader.exposed_count;
  }
  if (reader.exposed_count > 0) readers_.push_back(reader);
}

}  // namespace isoproof::replaying
