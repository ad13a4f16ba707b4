#include "research/classical/adya.h"

#include <algorithm>

namespace isoproof::classical {
namespace {

// The direct serialization graph. No phenomenon past G0 tells write- from read-dependencies.
struct Graph {
  Relation dependencies;
  Relation anti_dependencies;
};

Graph direct_conflicts(const Versions& versions, const Scenario& scenario) {
  Graph graph{scenario.reads_from(versions), Relation(scenario.committed.size())};
  IdVector<KeyId, std::vector<TxnId>> orders;
  for (const KeyId key : versions.history().keys()) {
    const std::vector<TxnId>& order = orders.emplace_back(scenario.version_order(versions, key));
    for (std::size_t i = 1; i < order.size(); ++i) graph.dependencies.add(order[i - 1], order[i]);
  }
  for (const Read& read : versions.reads()) {
    if (!scenario.reads_from_outside(read)) continue;
    const std::vector<TxnId>& order = orders[read.key];
    const TxnId source = scenario.source[read.op];
    const auto next = source == kInitialState ? order.begin() : ++std::ranges::find(order, source);
    if (next != order.end() && *next != read.reader) {
      graph.anti_dependencies.add(read.reader, *next);
    }
  }
  return graph;
}

// While the next version is unknown, an edge to any later one stands for the path through those
// between. That path has at most as many anti-dependencies as the edge.
Graph known_conflicts(const Versions& versions, const Scenario& scenario) {
  Graph graph{scenario.reads_from(versions) | scenario.ordered_writers(versions),
              Relation(scenario.committed.size())};
  for (const Read& read : versions.reads()) {
    if (!scenario.reads_from_outside(read)) continue;
    const TxnId source = scenario.source[read.op];
    for (const TxnId t : versions.installers(read.key)) {
      const bool later = source == kInitialState || scenario.installs_first.has(source, t);
      if (later && scenario.committed[t] && t != read.reader) {
        graph.anti_dependencies.add(read.reader, t);
      }
    }
  }
  return graph;
}

// A cycle made of one edge of `first` and a path of `rest`.
std::optional<Breach> find_cycle(const Relation& first, const Relation& rest,
                                 std::string_view text) {
  const Relation reaches = rest.transitive_closure();
  for (const TxnId a : first.domain()) {
    for (const TxnId b : first.domain()) {
      if (!first.has(a, b) || !reaches.has(b, a)) continue;
      std::vector<TxnId> cycle = rest.path(b, a);
      std::rotate(cycle.begin(), cycle.end() - 1, cycle.end());
      return Breach{text, std::move(cycle)};
    }
  }
  return std::nullopt;
}

// A list shows which elements were installed first, and in what order. Where that is not the start
// of the version order, its write-dependencies close a cycle with those of the version order.
std::optional<Breach> find_g0(const Versions& versions, const Scenario& scenario) {
  const History& history = versions.history();
  for (const Read& read : versions.reads()) {
    if (!scenario.committed[read.reader] || !history.is_list(read.key)) continue;
    std::vector<ValueId> installed;
    for (const TxnId t : scenario.version_order(versions, read.key)) {
      std::ranges::copy(versions.written(t, read.key), std::back_inserter(installed));
    }
    auto unseen = installed.begin();
    for (const ValueId element : history.elements(history.op(read.op).list())) {
      const auto place = std::ranges::find(installed, element);
      if (place == installed.end()) continue;
      if (place != unseen) {
        return Breach{
            "G0: the list {key}, as {transaction} reads it, is against the version order.",
            {read.reader},
            read.key};
      }
      unseen = place + 1;
    }
  }
  return std::nullopt;
}

// G1a, G1b, and reads that have no place in Adya's histories at all.
std::optional<Breach> find_bad_read(const Versions& versions, const Scenario& scenario) {
  for (const Read& read : versions.reads()) {
    if (!scenario.committed[read.reader]) continue;
    const auto breach = [&](std::string_view text) {
      return Breach{text, {read.reader}, read.key};
    };
    if (!read.fault.empty()) return breach(read.fault);
    const auto left_out = [&](TxnId t) { return t != kInitialState && !scenario.committed[t]; };
    if (std::ranges::all_of(read.sources, left_out) ||
        std::ranges::any_of(read.appenders, left_out)) {
      return breach("G1a: {transaction} reads a version of {key} whose writer did not commit.");
    }
  }
  return std::nullopt;
}

// Each transaction starts just after the last commit that it depends on. An earlier start is G-SIa,
// and a later one only adds edges, and so cycles.
Relation start_dependencies(const Graph& graph, std::span<const TxnId> commits, std::size_t size) {
  Relation starts_after(size);
  for (std::size_t own = 0; own < commits.size(); ++own) {
    std::size_t start = own;
    while (start > 0 && !graph.dependencies.has(commits[start - 1], commits[own])) --start;
    for (const TxnId t : commits.first(start)) starts_after.add(t, commits[own]);
  }
  return starts_after;
}

std::optional<Breach> find_g_si(const Graph& graph, std::span<const TxnId> commits) {
  const Relation starts = start_dependencies(graph, commits, graph.dependencies.domain().size());
  for (const TxnId a : commits) {
    for (const TxnId b : commits) {
      if (graph.dependencies.has(a, b) && !starts.has(a, b)) {
        return Breach{"G-SIa: {transaction} depends on a transaction that commits after it starts.",
                      {b, a}};
      }
    }
  }
  return find_cycle(graph.anti_dependencies, graph.dependencies | starts,
                    "G-SIb: with start-dependencies, the cycle {cycle} has exactly one "
                    "anti-dependency.");
}

std::optional<Breach> find_g1c(const Graph& graph) {
  return find_cycle(graph.dependencies, graph.dependencies,
                    "G1c: the cycle {cycle} consists of dependencies alone.");
}

std::optional<Breach> find_g_single(const Graph& graph) {
  return find_cycle(graph.anti_dependencies, graph.dependencies,
                    "G-single: the cycle {cycle} has exactly one anti-dependency.");
}

std::optional<Breach> find_g2(const Graph& graph) {
  return find_cycle(graph.anti_dependencies, graph.dependencies | graph.anti_dependencies,
                    "G2: the cycle {cycle} has an anti-dependency.");
}

}  // namespace

std::optional<Breach> find_phenomenon(Level level, const Versions& versions,
                                      const Scenario& scenario, std::span<const TxnId> commits) {
  if (auto g0 = find_g0(versions, scenario); g0 || level == Level::adya_pl_1) return g0;
  if (auto bad_read = find_bad_read(versions, scenario)) return bad_read;
  const Graph graph = direct_conflicts(versions, scenario);
  if (auto g1c = find_g1c(graph)) return g1c;
  if (level == Level::adya_pl_2_plus) return find_g_single(graph);
  if (level == Level::adya_pl_si) return find_g_si(graph, commits);
  if (level == Level::adya_pl_3) return find_g2(graph);
  return std::nullopt;
}

std::optional<Relation> adya_precedence(Level level, const Versions& versions,
                                        const Scenario& scenario) {
  if (level == Level::adya_pl_1) return scenario.installs_first;
  const Graph graph = known_conflicts(versions, scenario);
  Relation order = graph.dependencies;
  if (level == Level::adya_pl_3) order = order | graph.anti_dependencies;
  // If b depends on a and misses c's write, a commits before b starts (no G-SIa), and b starts
  // before c commits (no G-SIb).
  if (level == Level::adya_pl_si) order = order | order.then(graph.anti_dependencies);
  order = order.transitive_closure();
  if (!order.is_irreflexive()) return std::nullopt;
  if (level == Level::adya_pl_2_plus && !graph.anti_dependencies.then(order).is_irreflexive()) {
    return std::nullopt;
  }
  return order;
}

}  // namespace isoproof::classical
