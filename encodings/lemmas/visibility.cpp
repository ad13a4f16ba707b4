#include "encodings/lemmas/visibility.h"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <utility>

#include "encodings/lemmas/lemma_writer.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using Edge = DependencyGraph::Edge;
using Kind = Lemma::Step::Kind;
using StaleRead = DependencyGraph::StaleRead;

using namespace tuning::encoding;

// A set of the places in one block.
struct Mask {
  static constexpr std::uint32_t kSize = 256;
  std::array<std::uint64_t, kSize / 64> words{};

  void set(std::uint32_t bit) { words[bit / 64] |= std::uint64_t{1} << bit % 64; }
  bool has(std::uint32_t bit) const { return (words[bit / 64] >> bit % 64 & 1) != 0; }
  void operator|=(const Mask& other) {
    for (std::size_t i = 0; i < words.size(); ++i) words[i] |= other.words[i];
  }
  std::optional<std::uint32_t> last_shared(const Mask& other) const {
    for (std::size_t i = words.size(); i-- > 0;) {
      const std::uint64_t shared = words[i] & other.words[i];
      if (shared != 0) return static_cast<std::uint32_t>(i * 64 + 63 - std::countl_zero(shared));
    }
    return std::nullopt;
  }
};

class Visibility {
 public:
  Visibility(Encoding& encoding, const solver::Order& order, const Execution& execution,
             const Deadline& deadline)
      : encoding_(encoding),
        history_(encoding.history),
        graph_(encoding, execution, deadline),
        lemmas_(encoding, order, graph_, deadline),
        deadline_(deadline),
        pacer_(deadline),
        steps_left_(4 * static_cast<std::int64_t>(execution.order.size()) + 1000) {}

  void require() {
    const Demands demands = encoding_.demands.anywhere();
    if (!graph_.all_forward()) require_by_search();
    if (!graph_.has_stale_reads()) return;
    if (demands.has_any({Demand::sees_sources, Demand::sees_earlier_sources})) require_direct();
    if (demands.has(Demand::sees_session)) require_session();
    if (demands.has(Demand::sees_dependencies)) require_transitive(Demand::sees_dependencies);
    if (demands.has(Demand::sees_causal_past) && graph_.all_forward()) {
      require_transitive(Demand::sees_causal_past);
    }
  }

 private:
  bool asks(Place place, Demand demand) const {
    return encoding_.demands.of(graph_.at(place)).has(demand);
  }

  static bool follows(Demand demand, const Edge& edge) {
    return edge.kind != (demand == Demand::sees_dependencies ? Kind::session : Kind::overwrites);
  }

  template <typename Visit>
  void for_each_written_key(Place place, const Visit& visit) const {
    for (const Operation& op : history_.ops(graph_.at(place))) {
      if (op.is_write()) visit(op.key());
    }
  }

  // Where a wide reader chose one writer for many reads, ruling out one choice in each round would
  // take as many rounds as there are reads. So its first lemma is repeated for the others.
  void add_lemma(Lemma lemma) {
    const Lemma::Step last = lemma.path.back();
    const Place reader = graph_.place(last.to);
    if (graph_.edges_into(reader).size() > kWide && last.kind == Kind::reads_from &&
        encoding_.sources.origin(last.operation) == Origin::ambiguous &&
        std::exchange(repeated_for_, reader) != reader) {
      for (const Edge& edge : graph_.edges_into(reader)) {
        if (edge.kind != last.kind || graph_.at(edge.from) != last.from ||
            edge.operation == last.operation)
          continue;
        if (!asks(reader, Demand::sees_sources) && asks(reader, Demand::sees_earlier_sources) &&
            !comes_before(edge.operation, lemma.read))
          continue;
        pacer_.tick(lemma.path.size());
        Lemma parallel = lemma;
        parallel.path.back().operation = edge.operation;
        lemmas_.add(std::move(parallel));
      }
    }
    lemmas_.add(std::move(lemma));
  }

  bool comes_before(OpId a, OpId b) const { return a < b && !history_.are_of_one_scan(a, b); }

  // A transaction sees those that it reads from: in all its reads, or in those that come later.
  void require_direct() {
    // Of each key's stale reads that count for the edge at hand.
    IdVector<KeyId, const StaleRead*> stalest(history_.key_count(), nullptr);
    IdVector<Place, Place> last_reader(graph_.last_place() + 1, Place{0});
    std::vector<std::pair<const Edge*, Place>> sources;
    for (Place t{1}; index(t) <= graph_.last_place(); t = Place{index(t) + 1}) {
      const std::span<const StaleRead> stale = graph_.stale_reads(t);
      const bool all_count = asks(t, Demand::sees_sources);
      if (stale.empty() || (!all_count && !asks(t, Demand::sees_earlier_sources))) continue;
      const Place lowest = std::ranges::min(stale, {}, &StaleRead::first_missed).first_missed;
      sources.clear();
      for (const Edge& edge : graph_.edges_into(t)) {
        if (edge.kind != Kind::reads_from) continue;
        graph_.for_each_source(edge, lowest, [&](Place u) {
          if (std::exchange(last_reader[u], t) != t) sources.emplace_back(&edge, u);
        });
      }
      if (!all_count) std::ranges::reverse(sources);
      std::size_t first_counted = stale.size();
      for (const auto& [edge, source] : sources) {
        for (; first_counted > 0 &&
               (all_count || comes_before(edge->operation, stale[first_counted - 1].read));
             --first_counted) {
          const StaleRead& read = stale[first_counted - 1];
          if (stalest[read.key] == nullptr || read.source <= stalest[read.key]->source)
            stalest[read.key] = &read;
        }
        const Lemma::Step reads_from = step(source, t, *edge);
        const Place u = source;
        for_each_key_in_common(u, stale.subspan(first_counted), [&](KeyId key) {
          const StaleRead* read = stalest[key];
          if (read != nullptr && u > read->source)
            add_lemma({read->read, graph_.at(read->source), {reads_from}});
        });
      }
      for (const StaleRead& read : stale) stalest[read.key] = nullptr;
    }
  }

  // A transaction sees the earlier ones of its session.
  void require_session() {
    // Each key's last writer in the execution, of the session's transactions so far.
    IdVector<KeyId, std::pair<SessionId, Place>> latest(history_.key_count(),
                                                        {kNone<SessionId>, Place{0}});
    for (const SessionId session : history_.sessions()) {
      for (const TxnId t : history_.members(session)) {
        pacer_.tick();
        const Place place = graph_.place(t);
        if (place == kNone<Place>) continue;
        for (const StaleRead& read : graph_.stale_reads(place)) {
          const auto [owner, u] = latest[read.key];
          if (owner != session || u <= read.source || !asks(place, Demand::sees_session)) continue;
          add_lemma(
              {read.read, graph_.at(read.source), {{graph_.at(u), t, Kind::session, kNone<OpId>}}});
        }
        for_each_written_key(place, [&](KeyId key) {
          if (latest[key].first != session || latest[key].second < place)
            latest[key] = {session, place};
        });
      }
    }
  }

  // It may visit other keys that `u` writes too. It walks the smaller side, or a bulk load would be
  // scanned once for each of its readers.
  template <typename Visit>
  void for_each_key_in_common(Place u, std::span<const StaleRead> reads, const Visit& visit) {
    const std::size_t width = history_.ops(graph_.at(u)).size();
    pacer_.tick(std::min(width, reads.size()));
    if (width <= kScansPerSearch * reads.size()) return for_each_written_key(u, visit);
    for (const StaleRead& read : reads) {
      if (std::ranges::binary_search(graph_.writers(read.key), u)) visit(read.key);
    }
  }

  // For each block of places, the last reader that may have missed a writer in it.
  std::vector<std::uint32_t> last_readers_by_block(Demand demand) const {
    std::vector<std::uint32_t> last(graph_.last_place() / Mask::kSize + 1, 0);
    for (std::uint32_t t = 1; t <= graph_.last_place(); ++t) {
      if (!asks(Place{t}, demand)) continue;
      for (const StaleRead& read : graph_.stale_reads(Place{t})) {
        last[index(read.first_missed) / Mask::kSize] = t;
      }
    }
    // Through overwrites, whoever reaches a later writer reaches the first. Without them, all
    // count.
    if (demand == Demand::sees_causal_past) {
      for (std::size_t i = 1; i < last.size(); ++i) last[i] = std::max(last[i], last[i - 1]);
    }
    return last;
  }

  // Follows one block of places at a time forward, as bits, so that the cost depends on how stale
  // reads are and not on the number of sessions.
  void require_transitive(Demand demand) {
    const std::vector<std::uint32_t> last_readers = last_readers_by_block(demand);
    IdVector<KeyId, std::uint32_t> slots(history_.key_count(), 0);
    for (std::uint32_t block = 0; block < last_readers.size() && steps_left_ > 0; ++block) {
      base_ = block * Mask::kSize;
      if (last_readers[block] <= base_) continue;
      std::vector<Mask> writers(1);
      std::vector<KeyId> keys;
      const std::uint32_t first = std::max(base_, 1U);
      for (std::uint32_t u = first; u < std::min(base_ + Mask::kSize, last_readers[block]); ++u) {
        for_each_written_key(Place{u}, [&](KeyId key) {
          if (slots[key] == 0) {
            slots[key] = static_cast<std::uint32_t>(writers.size());
            writers.emplace_back();
            keys.push_back(key);
          }
          writers[slots[key]].set(u - base_);
        });
      }
      reached_.assign(first - base_, Mask{});
      for (std::uint32_t t = first; t <= last_readers[block] && steps_left_ > 0; ++t) {
        pacer_.tick();
        const Mask past = advance(demand, Place{t});
        // A wide reader may miss one writer on many keys.
        std::map<std::uint32_t, std::vector<Lemma::Step>> paths;
        for (const StaleRead& read : graph_.stale_reads(Place{t})) {
          if (slots[read.key] == 0) continue;
          const std::optional<std::uint32_t> missed = past.last_shared(writers[slots[read.key]]);
          if (!missed || base_ + *missed <= index(read.source) || !asks(Place{t}, demand)) continue;
          const auto [known, is_new] = paths.try_emplace(*missed);
          if (is_new) known->second = path(demand, *missed, Place{t});
          add_lemma({read.read, graph_.at(read.source), known->second});
        }
      }
      for (const KeyId key : keys) slots[key] = 0;
    }
  }

  // Records what `t` reaches in the block, and returns it without `t` itself.
  Mask advance(Demand demand, Place t) {
    Mask past;
    for (const Edge& edge : graph_.edges_into(t)) {
      if (index(edge.from) < base_ || !follows(demand, edge)) continue;
      past |= reached_[index(edge.from) - base_];
      // Overwrites already chain a list's appenders.
      if (demand == Demand::sees_dependencies || !encoding_.sources.has_lists()) continue;
      graph_.for_each_source(edge, Place{base_},
                             [&](Place u) { past |= reached_[index(u) - base_]; });
    }
    reached_.push_back(past);
    if (index(t) - base_ < Mask::kSize) reached_.back().set(index(t) - base_);
    return past;
  }

  // Walks back from the reader in the longest strides that still reach the missed writer.
  std::vector<Lemma::Step> path(Demand demand, std::uint32_t bit, Place reader) {
    const Place missed{base_ + bit};
    std::vector<Lemma::Step> steps;
    for (Place at = reader; at != missed; --steps_left_) {
      Place best = at;
      const Edge* best_edge = nullptr;
      for (const Edge& edge : graph_.edges_into(at)) {
        if (!follows(demand, edge)) continue;
        graph_.for_each_source(edge, missed, [&](Place u) {
          // A read is better than an overwrite, which adds a condition to the lemma.
          const bool better = u < best || (u == best && edge.kind == Kind::reads_from);
          if (!better || !reached_[index(u) - base_].has(bit)) return;
          best = u;
          best_edge = &edge;
        });
      }
      prepend(steps, step(best, at, *best_edge));
      at = best;
    }
    std::ranges::reverse(steps);
    return steps;
  }

  // Session order is transitive, and so is the order of one key's writes.
  void prepend(std::vector<Lemma::Step>& reversed, const Lemma::Step& step) const {
    const bool merges =
        !reversed.empty() && reversed.back().kind == step.kind &&
        (step.kind == Kind::session ||
         (step.kind == Kind::overwrites &&
          history_.op(step.operation).key() == history_.op(reversed.back().operation).key()));
    if (merges) {
      reversed.back().from = step.from;
    } else {
      reversed.push_back(step);
    }
  }

  Lemma::Step step(Place from, Place to, const Edge& edge) const {
    return {graph_.at(from), graph_.at(to), edge.kind, edge.operation};
  }

  // Where untested sessions are out of order, a transaction may reach later ones, or itself. This
  // needs a search from each transaction.
  void require_by_search() {
    for (Place t{1}; index(t) <= graph_.last_place() && steps_left_ > 0; t = Place{index(t) + 1}) {
      if (!asks(t, Demand::sees_causal_past)) continue;
      deadline_.check();
      // The step from each place reached towards t.
      IdVector<Place, std::optional<Lemma::Step>> onward(graph_.last_place() + 1);
      std::vector<Place> queue{t};
      for (std::size_t next = 0; next < queue.size(); ++next) {
        const Place at = queue[next];
        for (const Edge& edge : graph_.edges_into(at)) {
          if (!follows(Demand::sees_causal_past, edge)) continue;
          graph_.for_each_source(edge, Place{1}, [&](Place u) {
            pacer_.tick();
            if (onward[u]) return;
            onward[u] = step(u, at, edge);
            queue.push_back(u);
          });
        }
      }
      for (const Place u : std::span(queue).subspan(1)) {
        std::optional<Lemma> lemma = failure_to_see(t, u);
        if (!lemma) continue;
        for (Place at = u; lemma->path.empty() || at != t; --steps_left_) {
          lemma->path.push_back(*onward[at]);
          at = graph_.place(onward[at]->to);
        }
        lemmas_.add(std::move(*lemma));
        break;
      }
    }
  }

  // The lemma, still without its path, if `t` does not see `u`.
  std::optional<Lemma> failure_to_see(Place t, Place u) const {
    const auto u_writes = [&](KeyId key) {
      return std::ranges::binary_search(graph_.writers(key), u);
    };
    for (const StaleRead& read : graph_.stale_reads(t)) {
      if (read.source < u && u_writes(read.key))
        return Lemma{read.read, graph_.at(read.source), {}};
    }
    if (u < t) return std::nullopt;
    for (const OpId o : history_.op_ids(graph_.at(t))) {
      if (u_writes(history_.op(o).key())) return Lemma{o, graph_.at(t), {}};
    }
    return std::nullopt;
  }

  const Encoding& encoding_;
  const History& history_;
  DependencyGraph graph_;
  LemmaWriter lemmas_;
  Deadline deadline_;
  Pacer pacer_;
  // What is left of the budget for walking paths.
  std::int64_t steps_left_;
  Place repeated_for_{0};
  // The first place of the current block, and what each place from there on reaches in it.
  std::uint32_t base_ = 0;
  std::vector<Mask> reached_;
};

}  // namespace

void require_visibility(Encoding& encoding, const solver::Order& order, const Execution& execution,
                        const Deadline& deadline) {
  Visibility(encoding, order, execution, deadline).require();
}

}  // namespace isoproof
