#include "solver/orders/unsat_core.h"

#include <deque>
#include <optional>
#include <set>

namespace isoproof::solver {
namespace {

// Steps for shortest paths. Tracing should cost no more than the search that it follows.
constexpr std::int64_t kTracedPerPoint = 50;
constexpr std::int64_t kTracedAnyway = 100'000;

class CoreTracer {
 public:
  CoreTracer(const Problem& problem, const Deductions& deductions, const Deadline& deadline)
      : problem_(problem),
        deductions_(deductions),
        deadline_(deadline),
        pacer_(deadline),
        steps_left_(kTracedPerPoint * static_cast<std::int64_t>(problem.point_count()) +
                    kTracedAnyway) {}

  Core trace(std::span<const Premise> premises) && {
    for (const Premise& premise : premises) {
      pacer_.tick();
      add(premise);
    }
    while (!paths_.empty() && steps_left_ > 0) {
      const auto [ends, limit] = paths_.front();
      paths_.pop_front();
      add_shortest_path(ends, limit);
    }
    return std::move(core_);
  }

 private:
  struct Visit {
    std::uint32_t search = 0;
    std::uint32_t cost = 0;
    EdgeId onward{};
  };

  void add(const Premise& premise) {
    switch (premise.kind) {
      case Premise::Kind::path:
        need_path(premise.points, kNone<EdgeId>);
        break;
      case Premise::Kind::untouched: {
        const Untouched& constraint = problem_.untoucheds()[premise.place];
        core_.reasons.push_back(constraint.reason);
        core_.points.insert(core_.points.end(), {constraint.from, premise.points.earlier});
        break;
      }
      case Premise::Kind::one_of:
        core_.reasons.push_back(problem_.one_ofs()[premise.place].reason);
        core_.points.insert(core_.points.end(), {premise.points.earlier, premise.points.later});
        need_exclusions(premise.place);
        break;
      case Premise::Kind::forbidden: {
        const Forbidden& constraint = problem_.forbiddens()[premise.place];
        core_.reasons.push_back(constraint.reason);
        for (const auto& [earlier, later] : problem_.precedences(constraint)) {
          core_.points.insert(core_.points.end(), {earlier, later});
        }
        break;
      }
      case Premise::Kind::nogood:
        break;
    }
  }

  void need_path(Precedence ends, EdgeId limit) {
    core_.points.insert(core_.points.end(), {ends.earlier, ends.later});
    if (ends.earlier == kOrigin || ends.later == kEnd) return;
    if (needed_.emplace(ends, limit).second) paths_.emplace_back(ends, limit);
  }

  void need_exclusions(std::uint32_t one_of) {
    if (deductions_.exclusions().empty()) return;
    if (exclusions_.empty()) {
      exclusions_.assign(deductions_.exclusions().begin(), deductions_.exclusions().end());
      std::ranges::stable_sort(exclusions_, {}, &Exclusion::one_of);
    }
    const PointId at = problem_.one_ofs()[one_of].at;
    for (const Exclusion& exclusion :
         std::span(std::ranges::lower_bound(exclusions_, one_of, {}, &Exclusion::one_of),
                   std::ranges::upper_bound(exclusions_, one_of, {}, &Exclusion::one_of))) {
      if (exclusion.hider == kNone<PointId>) {
        need_path({at, exclusion.source}, exclusion.limit);
      } else {
        need_path({exclusion.source, exclusion.hider}, exclusion.limit);
        need_path({exclusion.hider, at}, exclusion.limit);
      }
    }
  }

  // Searches back from the later end, over the edges before `limit`. Equal ends ask for a cycle.
  void add_shortest_path(Precedence ends, EdgeId limit) {
    if (!graph_) {
      graph_.emplace(problem_, deductions_.forced(), deadline_);
      visits_.resize(problem_.point_count());
    }
    const std::uint32_t lowest_rank = graph_->has_cycle() ? 0 : graph_->rank(ends.earlier);
    ++search_;
    std::deque<std::pair<PointId, std::uint32_t>> queue{{ends.later, 0}};
    for (bool first = true; !queue.empty(); first = false) {
      const auto [point, cost] = queue.front();
      queue.pop_front();
      if (!first && point == ends.earlier) return add_edges(ends);
      if (!first && cost > visits_[point].cost) continue;
      pacer_.tick();
      --steps_left_;
      for (const EdgeId id : graph_->edges_into(point)) {
        const Before& edge = graph_->edge(id);
        if (id >= limit || graph_->rank(edge.earlier) < lowest_rank) continue;
        const std::uint32_t total = cost + (edge.reason.chained ? 0 : 1);
        Visit& visit = visits_[edge.earlier];
        if (visit.search == search_ && visit.cost <= total) continue;
        visit = {search_, total, id};
        queue.emplace(total == cost ? queue.begin() : queue.end(), edge.earlier, total);
      }
    }
  }

  void add_edges(Precedence ends) {
    PointId point = ends.earlier;
    do {
      const EdgeId id = visits_[point].onward;
      const Before& edge = graph_->edge(id);
      if (!edge.reason.chained) {
        core_.reasons.push_back(edge.reason);
        core_.points.insert(core_.points.end(), {edge.earlier, edge.later});
      }
      if (const Forced* forced = graph_->forced(id)) {
        need_path(forced->premise, id);
        if (forced->one_of != Forced::kNoOneOf) need_exclusions(forced->one_of);
      }
      point = edge.later;
    } while (point != ends.later);
  }

  const Problem& problem_;
  const Deductions& deductions_;
  Deadline deadline_;
  Pacer pacer_;
  // A huge argument is traced in part. Whoever uses the core has to widen it then.
  std::int64_t steps_left_;
  Core core_;
  // By one_of().
  std::vector<Exclusion> exclusions_;
  std::set<std::pair<Precedence, EdgeId>> needed_;
  std::deque<std::pair<Precedence, EdgeId>> paths_;
  std::optional<PrecedenceGraph> graph_;
  IdVector<PointId, Visit> visits_;
  std::uint32_t search_ = 0;
};

}  // namespace

Core unsat_core(const Problem& problem, const Deductions& deductions, const Nogoods& nogoods,
                const Deadline& deadline) {
  ISOPROOF_ASSERT(nogoods.contradiction() != kNone<NogoodId>);
  Pacer pacer(deadline);
  std::vector<Premise> premises;
  IdVector<NogoodId, bool> seen(nogoods.size(), false);
  std::vector<NogoodId> pending{nogoods.contradiction()};
  while (!pending.empty()) {
    pacer.tick();
    const NogoodId nogood = pending.back();
    pending.pop_back();
    if (seen[nogood]) continue;
    seen[nogood] = true;
    ISOPROOF_ASSERT(!nogoods.is_assumed(nogood));
    for (const Premise& premise : nogoods.premises(nogood)) {
      if (premise.kind == Premise::Kind::nogood) {
        pending.push_back(NogoodId{premise.place});
      } else {
        premises.push_back(premise);
      }
    }
  }
  return unsat_core(problem, deductions, premises, deadline);
}

Core unsat_core(const Problem& problem, const Deductions& deductions,
                std::span<const Premise> premises, const Deadline& deadline) {
  return CoreTracer(problem, deductions, deadline).trace(premises);
}

}  // namespace isoproof::solver
