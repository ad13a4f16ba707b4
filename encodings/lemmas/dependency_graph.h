// Who depends directly on whom in one execution, and which reads are stale in it.
#pragma once

#include <span>
#include <vector>

#include "encodings/encoding.h"
#include "model/execution.h"
#include "solver/solver.h"

namespace isoproof {

// A transaction's place in the execution, from 1. The initial state has place 0.
enum class Place : std::uint32_t {};

// The option that a solution takes for a read, or null.
const RepeatedRead::Option* chosen_option(const RepeatedRead& read, const solver::Order& order);

class DependencyGraph {
 public:
  struct Edge {
    Place from;
    Lemma::Step::Kind kind;
    OpId operation;
  };
  // The read's key is written again between its source and its reader. Only such a read can fail
  // to see something.
  struct StaleRead {
    OpId read;
    KeyId key;
    Place source;
    Place first_missed;
  };

  DependencyGraph(const Encoding& encoding, const Execution& execution, const Deadline& deadline);

  std::uint32_t last_place() const { return static_cast<std::uint32_t>(execution_.order.size()); }
  TxnId at(Place place) const {
    return index(place) == 0 ? kInitialState : execution_.order[index(place) - 1];
  }
  Place place(TxnId t) const { return t == kInitialState ? Place{0} : places_[t]; }

  // A list read has one edge, from its last appender, which stands for all of them.
  std::span<const Edge> edges_into(Place place) const { return slice(edges_, edge_starts_, place); }
  std::span<const StaleRead> stale_reads(Place place) const {
    return slice(stale_, stale_starts_, place);
  }
  // False if an untested session is out of order, so that an edge leads from a later place.
  bool all_forward() const { return all_forward_; }
  bool has_stale_reads() const { return !stale_.empty(); }

  // The list behind a reads-from edge, without the reader's own appends, or the empty list for a
  // register.
  ListId list_of(const Edge& edge) const;

  // Calls `visit` with each transaction at `lowest` or later that the edge leads from.
  template <typename Visit>
  void for_each_source(const Edge& edge, Place lowest, const Visit& visit) const {
    if (edge.from < lowest) return;
    visit(edge.from);
    Place previous = edge.from;
    for (ListId list = list_of(edge); list != kEmptyList;
         list = encoding_.history.node(list).prefix) {
      const Place appender = place(encoding_.sources.last_appender(list));
      if (appender < lowest) break;
      if (appender != previous) visit(appender);
      previous = appender;
    }
  }

  // The key's writers, in the order of the execution.
  std::span<const Place> writers(KeyId key) const { return writers_[key]; }

 private:
  template <typename T>
  static std::span<const T> slice(const std::vector<T>& items,
                                  const std::vector<std::uint32_t>& starts, Place place) {
    return {items.data() + starts[index(place)], items.data() + starts[index(place) + 1]};
  }

  void add_read(TxnId t, OpId o, Place latest_writer);
  void find_session_predecessors();
  TxnId source_of(OpId o) const;
  bool list_has_read_states(OpId o) const;

  const Encoding& encoding_;
  const Execution& execution_;
  IdVector<TxnId, Place> places_;
  IdVector<TxnId, TxnId> session_predecessors_;
  Groups<KeyId, Place> writers_;
  bool all_forward_ = true;
  std::vector<Edge> edges_;
  std::vector<StaleRead> stale_;
  std::vector<std::uint32_t> edge_starts_{0, 0};
  std::vector<std::uint32_t> stale_starts_{0, 0};
};

}  // namespace isoproof
