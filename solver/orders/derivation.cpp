#include "solver/orders/derivation.h"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "solver/orders/shortest_paths.h"
#include "support/sorted.h"
#include "support/tuning.h"

namespace isoproof::solver {
namespace {

using Blocked = RefutationLog::Blocked;
using Miss = RefutationLog::Miss;
using Way = ShortestPaths::Way;

using namespace tuning::orders;

class Derivation {
  using Kind = Premise::Kind;

 public:
  Derivation(const Problem& problem, const Deductions& deductions, RefutationLog& log,
             const Deadline& deadline, std::span<const PointId> originals = {})
      : problem_(problem),
        deductions_(deductions),
        log_(log),
        deadline_(deadline),
        pacer_(deadline),
        originals_(originals) {}

  Core of(const Nogoods& nogoods) && {
    const std::size_t count = index(nogoods.contradiction()) + 1;
    IdVector<NogoodId, bool> is_used(count, false);
    is_used.back() = true;
    for (std::size_t i = count; i-- > 0;) {
      if (!is_used[id_at<NogoodId>(i)]) continue;
      ISOPROOF_ASSERT(!nogoods.is_assumed(id_at<NogoodId>(i)));
      for (const Premise& premise : nogoods.premises(id_at<NogoodId>(i))) {
        if (premise.kind == Kind::nogood) is_used[NogoodId{premise.place}] = true;
      }
    }
    nogood_lines_.resize(count);
    for (const NogoodId id : ids<NogoodId>(count)) {
      if (is_used[id]) nogood_lines_[id] = learnt(nogoods.precedences(id), nogoods.premises(id));
    }
    core_.is_logged = true;
    return std::move(core_);
  }

  Core of(std::span<const Premise> premises) && {
    for (const Premise& premise : premises) {
      if (premise.kind != Kind::one_of) {
        line_of(premise);
        continue;
      }
      const OneOf& constraint = problem_.one_ofs()[premise.place];
      blame(constraint.reason, {premise.points.earlier, premise.points.later});
      std::vector<Miss> ignored;
      if (constraint.sources.count > kMostSourcesBlamed) continue;
      exclude(premise.place,
              difference_of(problem_.sources(constraint), deductions_.sources(premise.place)),
              ignored);
    }
    return std::move(core_);
  }

 private:
  // The points of a conflict wait for each other, as long as the nogood's precedences hold.
  LineId learnt(std::span<const Precedence> nogood, std::span<const Premise> premises) {
    pacer_.tick(premises.size());
    if (premises.front().kind == Kind::forbidden) return line_of(premises.front());
    std::vector<Precedence> holding(nogood.begin(), nogood.end());
    std::vector<PointId> members;
    for (const Premise& premise : premises) {
      if (premise.kind == Kind::certain) {
        holding.push_back(premise.points);
      } else {
        members.push_back(premise.kind == Kind::path ? premise.points.later
                                                     : premise.points.earlier);
      }
    }
    std::ranges::sort(holding);
    const std::vector<PointId> in_turn = members;
    std::ranges::sort(members);
    std::vector<Blocked> blocked;
    for (const Premise& premise : premises) {
      const LineId line =
          premise.kind == Kind::one_of ? one_of(premise, holding, members) : line_of(premise);
      if (premise.kind != Kind::certain) blocked.push_back({in_turn[blocked.size()], line});
    }
    return none_first({nogood.begin(), nogood.end()}, std::move(blocked));
  }

  LineId line_of(const Premise& premise) {
    switch (premise.kind) {
      case Kind::path:
      case Kind::certain:
        return path(premise.points, kNone<EdgeId>);
      case Kind::untouched:
        return untouched(premise.place, premise.points.earlier);
      case Kind::forbidden: {
        const Forbidden& constraint = problem_.forbiddens()[premise.place];
        const std::span<const Precedence> all = problem_.precedences(constraint);
        blame(constraint.reason, {});
        for (const auto& [earlier, later] : all) blame({earlier, later});
        return log_.forbidden(constraint.reason, in_whole({all.begin(), all.end()}));
      }
      case Kind::nogood:
        return nogood_lines_[NogoodId{premise.place}];
      case Kind::one_of:
      case Kind::unfinished:
        break;
    }
    return kNone<LineId>;
  }

  LineId untouched(std::uint32_t place, PointId writer) {
    const auto [known, is_new] = untouched_lines_.try_emplace({place, writer});
    if (!is_new) return known->second;
    const auto [cell, from, to, reason] = problem_.untoucheds()[place];
    blame(reason, {from, writer});
    return known->second =
               log_.untouched({cell, in_whole(from), in_whole(to), reason}, in_whole(writer));
  }

  // The search does not note which sources were hidden and which were to come. The conflict tells.
  LineId one_of(const Premise& premise, std::span<const Precedence> holding,
                std::span<const PointId> members) {
    const auto [point, hider] = premise.points;
    const PointId at = problem_.one_ofs()[premise.place].at;
    std::vector<Precedence> nogood{{hider, at}, {at, kEnd}};
    std::vector<Miss> misses;
    bool has_late = false;
    for (const PointId source : problem_.sources(problem_.one_ofs()[premise.place])) {
      if (source == at || source == hider) continue;
      if (source == kOrigin || std::ranges::binary_search(holding, Precedence{source, hider})) {
        nogood.push_back({source, hider});
        misses.push_back({source, hider});
      } else if (point == at && std::ranges::binary_search(members, source)) {
        nogood.push_back({at, source});
        misses.push_back({source, kNone<PointId>});
        if (!std::exchange(has_late, true)) blame({source});
      }
    }
    blame({point, at});
    return one_of(premise.place, std::move(nogood), std::move(misses));
  }

  // Propagation has ruled out the sources that are not among the misses.
  LineId one_of(std::uint32_t place, std::vector<Precedence> nogood, std::vector<Miss> misses) {
    const OneOf& constraint = problem_.one_ofs()[place];
    pacer_.tick(constraint.sources.count);
    blame(constraint.reason, {});
    std::vector<PointId> others;
    std::ranges::set_difference(problem_.sources(constraint), misses_sources(misses),
                                std::back_inserter(others));
    const bool was_blaming = is_blaming_;
    is_blaming_ = was_blaming && constraint.sources.count <= kMostSourcesBlamed;
    exclude(place, std::move(others), misses);
    is_blaming_ = was_blaming;
    for (Miss& miss : misses) miss = {in_whole(miss.source), in_whole(miss.hider)};
    return log_.one_of(constraint.reason, in_whole(constraint.at), in_whole(std::move(nogood)),
                       misses);
  }

  static std::vector<PointId> misses_sources(std::span<const Miss> misses) {
    std::vector<PointId> sources;
    std::ranges::transform(misses, std::back_inserter(sources), &Miss::source);
    return sources;
  }

  // Makes known why propagation ruled out each of the sources, which are in ascending order.
  void exclude(std::uint32_t place, std::vector<PointId> sources, std::vector<Miss>& misses) {
    const PointId at = problem_.one_ofs()[place].at;
    std::erase(sources, at);
    const auto miss = [&](std::vector<PointId> found, PointId hider) {
      for (const PointId source : found) misses.push_back({source, hider});
      std::ranges::sort(found);
      sources = difference_of(sources, found);
    };
    for (const Narrowing& narrowing : narrowings_of(place)) {
      for (const PointId hider : deductions_.hiders(narrowing)) {
        std::vector<PointId> hidden = sources;
        std::erase(hidden, hider);
        const bool has_origin = std::erase(hidden, kOrigin) > 0;
        hidden = paths(hider, Way::to_anchor, hidden, narrowing.limit);
        if (has_origin) hidden.push_back(kOrigin);
        if (!hidden.empty()) path({hider, at}, narrowing.limit);
        miss(std::move(hidden), hider);
      }
      miss(paths(at, Way::from_anchor, sources, narrowing.limit), kNone<PointId>);
    }
    ISOPROOF_ASSERT(sources.empty());
  }

  std::span<const Narrowing> narrowings_of(std::uint32_t one_of) {
    if (narrowings_.empty()) {
      narrowings_.assign(deductions_.narrowings().begin(), deductions_.narrowings().end());
      std::ranges::stable_sort(narrowings_, {}, &Narrowing::one_of);
    }
    return {std::ranges::lower_bound(narrowings_, one_of, {}, &Narrowing::one_of),
            std::ranges::upper_bound(narrowings_, one_of, {}, &Narrowing::one_of)};
  }

  // Forbids the opposite order, by the edges before `limit`. Equal ends ask for a cycle, and forbid
  // that the point is in the order.
  LineId path(Precedence ends, EdgeId limit) {
    blame({ends.earlier, ends.later});
    if (ends.earlier == kOrigin || ends.later == kEnd) return kNone<LineId>;
    if (const auto known = path_lines_.find(ends); known != path_lines_.end()) return known->second;
    if (is_in_time(ends)) return path_lines_[ends] = close(ends, {{ends.later, in_time(ends)}});
    ISOPROOF_ASSERT(!paths(ends.later, Way::to_anchor, {&ends.earlier, 1}, limit).empty());
    return path_lines_[ends];
  }

  // The same between one point and many. Returns those for which there is a path.
  std::vector<PointId> paths(PointId anchor, Way way, std::span<const PointId> targets,
                             EdgeId limit) {
    if (targets.empty()) return {};
    if (!graph_)
      finder_.emplace(graph_.emplace(problem_, deductions_.forced(), deadline_), deadline_);
    const bool to_anchor = way == Way::to_anchor;
    const auto ends_of = [&](PointId p) {
      return to_anchor ? Precedence{p, anchor} : Precedence{anchor, p};
    };
    std::vector<PointId> found = finder_->search(anchor, way, targets, limit);
    // All are taken down first, since a forced edge has searches of its own. Each stops where it
    // meets a nearer one.
    std::map<PointId, std::pair<std::vector<EdgeId>, PointId>> legs;
    for (const PointId target : found) {
      auto& [edges, end] = legs[target];
      end = target;
      do {
        edges.push_back(finder_->edge_at(end));
        end = to_anchor ? graph_->edge(edges.back()).later : graph_->edge(edges.back()).earlier;
      } while (end != anchor && !legs.contains(end));
      if (!to_anchor) std::ranges::reverse(edges);
    }
    for (const PointId target : found) {
      blame({target, anchor});
      if (path_lines_.contains(ends_of(target))) continue;
      const auto& [edges, end] = legs[target];
      std::vector<Blocked> blocked = along(edges);
      if (end != anchor) blocked.push_back({ends_of(end).later, path_lines_[ends_of(end)]});
      path_lines_[ends_of(target)] = close(ends_of(target), std::move(blocked));
    }
    return found;
  }

  // Each point of a path waits for the one before it. Time jumps over a chain, however long.
  std::vector<Blocked> along(std::span<const EdgeId> edges) {
    std::vector<Blocked> blocked;
    for (std::size_t i = 0; i < edges.size(); ++i) {
      const PointId from = graph_->edge(edges[i]).earlier;
      const std::size_t first = i;
      for (std::size_t j = i; problem_.has_bounds() && j < edges.size(); ++j) {
        if (!graph_->edge(edges[j]).reason.chained ||
            problem_.bounds(from).latest == Bounds{}.latest)
          break;
        if (is_in_time({from, graph_->edge(edges[j]).later})) i = j;
      }
      const PointId to = graph_->edge(edges[i]).later;
      blocked.push_back({to, i > first ? in_time({from, to}) : edge(edges[i])});
    }
    return blocked;
  }

  LineId close(Precedence ends, std::vector<Blocked> blocked) {
    if (ends.earlier == ends.later) return none_first({{ends.earlier, kEnd}}, std::move(blocked));
    blocked.push_back({ends.earlier});
    return none_first({{ends.later, ends.earlier}}, std::move(blocked));
  }

  LineId edge(EdgeId id) {
    if (const auto known = edge_lines_.find(id); known != edge_lines_.end()) return known->second;
    pacer_.tick();
    const auto [earlier, later, reason] = graph_->edge(id);
    if (!reason.chained) blame(reason, {earlier, later});
    const Forced* forced = graph_->forced(id);
    if (forced == nullptr)
      return edge_lines_[id] = log_.before({in_whole(earlier), in_whole(later), reason});
    // Its constraint forbids the opposite order, given the path that forced it.
    if (forced->writer != kNone<PointId>) path(forced->premise, id);
    if (forced->source == kNone<PointId>)
      return edge_lines_[id] = untouched(forced->constraint, forced->writer);
    const PointId at = problem_.one_ofs()[forced->constraint].at;
    std::vector<Precedence> nogood{{at, forced->source}};
    if (forced->writer != kNone<PointId>)
      nogood = {{forced->source, forced->writer}, {forced->writer, at}};
    const LineId line =
        one_of(forced->constraint, std::move(nogood), {{forced->source, forced->writer}});
    return edge_lines_[id] = line;
  }

  bool is_in_time(Precedence p) const {
    return problem_.bounds(p.earlier).precedes(problem_.bounds(p.later));
  }
  LineId in_time(Precedence p) { return log_.in_time({in_whole(p.earlier), in_whole(p.later)}); }

  LineId none_first(std::vector<Precedence> nogood, std::vector<Blocked> blocked) {
    for (Blocked& each : blocked) each.point = in_whole(each.point);
    return log_.none_first(in_whole(std::move(nogood)), blocked);
  }

  PointId in_whole(PointId point) const {
    return originals_.empty() || point == kNone<PointId> ? point : originals_[index(point)];
  }

  std::vector<Precedence> in_whole(std::vector<Precedence> all) const {
    for (Precedence& p : all) p = {in_whole(p.earlier), in_whole(p.later)};
    return all;
  }

  void blame(std::initializer_list<PointId> points) {
    if (!is_blaming_) return;
    for (const PointId point : points) core_.points.push_back(in_whole(point));
  }

  void blame(Reason reason, std::initializer_list<PointId> points) {
    if (is_blaming_) core_.reasons.push_back(reason);
    blame(points);
  }

  const Problem& problem_;
  const Deductions& deductions_;
  RefutationLog& log_;
  Deadline deadline_;
  Pacer pacer_;
  std::span<const PointId> originals_;
  Core core_;
  bool is_blaming_ = true;

  std::optional<PrecedenceGraph> graph_;
  std::optional<ShortestPaths> finder_;
  // By one_of().
  std::vector<Narrowing> narrowings_;
  IdVector<NogoodId, LineId> nogood_lines_;
  std::map<Precedence, LineId> path_lines_;
  std::unordered_map<EdgeId, LineId> edge_lines_;
  std::map<std::pair<std::uint32_t, PointId>, LineId> untouched_lines_;
};

}  // namespace

Core derive(const Problem& problem, const Deductions& deductions, const Nogoods& nogoods,
            RefutationLog& log, const Deadline& deadline, std::span<const PointId> originals) {
  ISOPROOF_ASSERT(nogoods.contradiction() != kNone<NogoodId>);
  return Derivation(problem, deductions, log, deadline, originals).of(nogoods);
}

Core derive(const Problem& problem, const Deductions& deductions, std::span<const Premise> premises,
            RefutationLog& log, const Deadline& deadline) {
  return Derivation(problem, deductions, log, deadline).of(premises);
}

}  // namespace isoproof::solver
