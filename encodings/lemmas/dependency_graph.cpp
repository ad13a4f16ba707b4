#include "encodings/lemmas/dependency_graph.h"

#include <algorithm>

namespace isoproof {

using Kind = Lemma::Step::Kind;

const RepeatedRead::Option* chosen_option(const RepeatedRead& read, const solver::Order& order) {
  // Several may be in the order, and the first is sure to precede the reader.
  const RepeatedRead::Option* chosen = nullptr;
  for (const RepeatedRead::Option& option : read.options) {
    if (order.has(option.point) &&
        (chosen == nullptr || order.holds({option.point, chosen->point}))) {
      chosen = &option;
    }
  }
  return chosen;
}

DependencyGraph::DependencyGraph(const Encoding& encoding, const Execution& execution,
                                 const Deadline& deadline)
    : encoding_(encoding),
      execution_(execution),
      places_(encoding.history.transaction_count(), kNone<Place>) {
  const History& history = encoding.history;
  const Demands demands = encoding.demands.anywhere();
  for (std::uint32_t i = 1; i <= last_place(); ++i) places_[at(Place{i})] = Place{i};
  writers_ = {history.key_count(), [&](const auto& emit) {
                for (const TxnId t : execution.order) {
                  for (const OpId o : history.op_ids(t)) {
                    if (encoding.sources.is_last_write(o)) emit(history.op(o).key(), place(t));
                  }
                }
              }};
  if (demands.has(Demand::sees_causal_past)) find_session_predecessors();

  Pacer pacer(deadline);
  edges_.reserve(history.operation_count() + history.transaction_count());
  IdVector<KeyId, Place> latest(history.key_count(), Place{0});
  for (const TxnId t : execution.order) {
    pacer.tick();
    if (demands.has(Demand::sees_causal_past) && session_predecessors_[t] != kNone<TxnId>) {
      edges_.push_back({place(session_predecessors_[t]), Kind::session, kNone<OpId>});
      all_forward_ = all_forward_ && edges_.back().from < place(t);
    }
    for (const OpId o : history.op_ids(t)) {
      Place& latest_writer = latest[history.op(o).key()];
      if (encoding.sources.is_last_write(o)) {
        if (demands.has(Demand::sees_dependencies) && latest_writer != Place{0}) {
          edges_.push_back({latest_writer, Kind::overwrites, o});
        }
        latest_writer = place(t);
      } else if (history.op(o).is_read()) {
        add_read(t, o, latest_writer);
      }
    }
    edge_starts_.push_back(static_cast<std::uint32_t>(edges_.size()));
    stale_starts_.push_back(static_cast<std::uint32_t>(stale_.size()));
  }
}

void DependencyGraph::find_session_predecessors() {
  const History& history = encoding_.history;
  session_predecessors_.assign(history.transaction_count(), kNone<TxnId>);
  IdVector<SessionId, TxnId> latest(history.session_count(), kNone<TxnId>);
  for (const TxnId t : history.transactions()) {
    if (place(t) == kNone<Place>) continue;
    session_predecessors_[t] = latest[history.session(t)];
    latest[history.session(t)] = t;
  }
}

TxnId DependencyGraph::source_of(OpId o) const {
  switch (encoding_.sources.origin(o)) {
    case Origin::unique:
    case Origin::parent_list:
      return encoding_.sources.source(o);
    case Origin::ambiguous: {
      const auto choice = std::ranges::lower_bound(execution_.choices, o, {}, &ReadChoice::read);
      return choice != execution_.choices.end() && choice->read == o ? choice->writer
                                                                     : kNone<TxnId>;
    }
    case Origin::none:
    case Origin::impossible:
      break;
  }
  return kNone<TxnId>;
}

bool DependencyGraph::list_has_read_states(OpId o) const {
  std::vector<Place> appenders;
  for (ListId list = encoding_.history.op(o).list(); list != kEmptyList;
       list = encoding_.history.node(list).prefix) {
    const Place appender = place(encoding_.sources.last_appender(list));
    if (appenders.empty() || appenders.back() != appender) appenders.push_back(appender);
  }
  const std::span<const Place> actual = writers(encoding_.history.op(o).key());
  return appenders.size() <= actual.size() &&
         std::equal(appenders.rbegin(), appenders.rend(), actual.begin());
}

void DependencyGraph::add_read(TxnId t, OpId o, Place latest_writer) {
  const TxnId source = source_of(o);
  if (source == kNone<TxnId>) return;
  const Place from = place(source);
  const Operation& read = encoding_.history.op(o);
  const Demands demands = encoding_.demands.of(t);
  if (!demands.has(Demand::preread) &&
      (from >= place(t) || (read.reads_list() && !list_has_read_states(o)))) {
    return;
  }
  if (source != kInitialState) edges_.push_back({from, Kind::reads_from, o});
  if (encoding_.sources.origin(o) == Origin::parent_list) return;
  if (from != latest_writer && demands.has_any(kVisibility)) {
    stale_.push_back({o, read.key(), from, *std::ranges::upper_bound(writers(read.key()), from)});
  }
}

ListId DependencyGraph::list_of(const Edge& edge) const {
  if (edge.kind != Kind::reads_from || !encoding_.sources.has_lists() ||
      !encoding_.history.op(edge.operation).reads_list()) {
    return kEmptyList;
  }
  const Sources& sources = encoding_.sources;
  const ListId list = encoding_.history.op(edge.operation).list();
  if (sources.origin(edge.operation) != Origin::parent_list) return list;
  return sources.outside_part(sources.last_appender(list), edge.operation);
}

}  // namespace isoproof
