#include "solver/orders/propagate.h"

#include <algorithm>

#include "support/tuning.h"

namespace isoproof::solver {

using namespace tuning::orders;

class Deductions::Round {
 public:
  Round(Deductions& deductions, const PrecedenceGraph& graph, const Deadline& deadline)
      : deductions_(deductions),
        problem_(deductions.problem_),
        graph_(graph),
        reach_(deductions.reach_),
        pacer_(deadline),
        writers_(problem_.cell_count(), [&](const auto& emit) {
          for (const Write& write : problem_.writes()) emit(write.cell, write.writer);
        }) {
    for (const CellId cell : ids<CellId>(problem_.cell_count())) {
      std::ranges::sort(writers_[cell], {}, [&](PointId writer) { return graph.rank(writer); });
    }
  }

  std::vector<Forced> run() && {
    for (std::uint32_t i = 0; i < problem_.untoucheds().size(); ++i) {
      const Untouched& constraint = problem_.untoucheds()[i];
      if (deductions_.settled_[i] || problem_.is_optional(constraint.to)) continue;
      deductions_.settled_[i] = keep_out(constraint, i, kNone<PointId>);
    }
    for (std::uint32_t i = 0; i < problem_.one_ofs().size(); ++i) {
      const auto [cell, at, sources, reason] = problem_.one_ofs()[i];
      if (problem_.is_optional(at)) continue;
      if (deductions_.sources(i).size() > 1) narrow(i);
      if (deductions_.sources(i).size() != 1) continue;
      const PointId source = deductions_.sources(i).front();
      if (source == at) continue;
      if (!reach_.leads(source, at))
        forced_.push_back({{source, at, unchained(reason)}, i, source});
      if (!problem_.is_optional(source)) keep_out({cell, source, at, reason}, i, source);
    }
    return std::move(forced_);
  }

 private:
  std::size_t place_among(std::span<const PointId> writers, PointId point) const {
    return std::ranges::lower_bound(writers, graph_.rank(point), {},
                                    [&](PointId writer) { return graph_.rank(writer); }) -
           writers.begin();
  }

  static Reason unchained(Reason reason) { return {reason.rule, false, reason.subject}; }

  // A writer before `to` must also be before `from`, and one after `from` also after `to`. Returns
  // whether every writer nearby is now known to be on one side.
  bool keep_out(const Untouched& constraint, std::uint32_t place, PointId source) {
    pacer_.tick();
    const auto [cell, from, to, reason] = constraint;
    const std::span<const PointId> writers = writers_[cell];
    const std::size_t start = place_among(writers, from);
    const std::size_t end = std::max(start, place_among(writers, to));
    bool settled = true;

    // Nothing can come before the origin.
    const std::size_t looked_back = from == kOrigin ? 0 : std::min(end, kNeighbours);
    chosen_.assign(1, from);
    for (std::size_t back = 1; back <= looked_back; ++back) {
      const std::size_t i = end - back;
      const PointId writer = writers[i];
      const auto implied = [&](PointId known) { return reach_.leads(writer, known); };
      if (writer == from) continue;
      if (i < start && reach_.leads(writer, from)) break;
      if (!reach_.leads(writer, to)) {
        settled = false;
      } else if (std::ranges::none_of(chosen_, implied)) {
        chosen_.push_back(writer);
        forced_.push_back({{writer, from, unchained(reason)}, place, source, writer, {writer, to}});
      }
    }

    chosen_.assign(1, to);
    for (std::size_t i = start; i < std::min(start + kNeighbours, writers.size()); ++i) {
      const PointId writer = writers[i];
      const auto implied = [&](PointId known) { return reach_.leads(known, writer); };
      if (writer == to || writer == from) continue;
      if (i >= end && reach_.leads(to, writer)) break;
      if (!reach_.leads(from, writer)) {
        settled = false;
      } else if (std::ranges::none_of(chosen_, implied)) {
        chosen_.push_back(writer);
        forced_.push_back({{to, writer, unchained(reason)}, place, source, writer, {from, writer}});
      }
    }
    return settled;
  }

  // A source is ruled out if it comes after the point, or another writer comes between the two.
  void narrow(std::uint32_t one_of) {
    const OneOf& constraint = problem_.one_ofs()[one_of];
    const std::span<const PointId> writers = writers_[constraint.cell];
    chosen_.clear();
    const std::size_t before = place_among(writers, constraint.at);
    for (std::size_t back = 1; back <= std::min(before, 4 * kNeighbours); ++back) {
      const std::size_t i = before - back;
      const auto implied = [&](PointId known) { return reach_.leads(writers[i], known); };
      if (!problem_.is_optional(writers[i]) && reach_.leads(writers[i], constraint.at) &&
          std::ranges::none_of(chosen_, implied)) {
        chosen_.push_back(writers[i]);
      }
    }
    possible_.clear();
    for (const PointId source : deductions_.sources(one_of)) {
      pacer_.tick();
      const auto hides = [&](PointId writer) { return reach_.leads(source, writer); };
      if (source != constraint.at && std::ranges::none_of(chosen_, hides) &&
          !reach_.leads(constraint.at, source))
        possible_.push_back(source);
    }
    if (possible_.size() == deductions_.sources(one_of).size()) return;
    deductions_.narrowings_.push_back(
        {one_of, Slice::append<PointId>(deductions_.hiders_, chosen_),
         id_at<EdgeId>(problem_.befores().size() + deductions_.forced_.size())});
    Slice& narrowed = deductions_.narrowed_[one_of];
    if (narrowed.first != kNotNarrowed) {
      std::ranges::copy(possible_, deductions_.pool_.begin() + narrowed.first);
      narrowed.count = static_cast<std::uint32_t>(possible_.size());
    } else if (deductions_.pool_.size() < kMaxNarrowedSources) {
      narrowed = Slice::append<PointId>(deductions_.pool_, possible_);
    }
  }

  Deductions& deductions_;
  const Problem& problem_;
  const PrecedenceGraph& graph_;
  const Reachability& reach_;
  Pacer pacer_;
  Groups<CellId, PointId> writers_;
  std::vector<PointId> chosen_;
  std::vector<PointId> possible_;
  std::vector<Forced> forced_;
};

Resumable<int> Deductions::propagate(int rounds, Deadline deadline) {
  settled_.resize(problem_.untoucheds().size());
  narrowed_.resize(problem_.one_ofs().size(), {kNotNarrowed, 0});
  for (int round = 1;; ++round) {
    const PrecedenceGraph graph(problem_, forced_, deadline);
    if (graph.has_cycle()) co_return round;
    reach_.update(graph, deadline);
    const std::vector<Forced> found = Round(*this, graph, deadline).run();
    forced_.insert(forced_.end(), found.begin(), found.end());
    if (round == rounds || found.size() * kPointsPerForcedEdge <= problem_.point_count())
      co_return round;
    co_await give_way();
  }
}

}  // namespace isoproof::solver
