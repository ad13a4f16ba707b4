// Conflict analysis: from blocked points to a learnt nogood.
#include <algorithm>

#include "solver/orders/search.h"
#include "support/sorted.h"
#include "support/tuning.h"

namespace isoproof::solver {

using Kind = Premise::Kind;

using namespace tuning::orders;

void Search::block(PointId point, Obstacle obstacle) {
  const std::uint32_t visit = visits_[point];
  std::uint32_t oldest = visit;
  for (const PointId other : waits_) {
    oldest = std::min(oldest, visits_[other] != 0 ? visits_[other] : blocked_.oldest_visit(other));
  }
  PointId hider = point;
  if (obstacle.kind == Kind::one_of && problem_.one_ofs()[obstacle.place].at == point)
    hider = trail_.last_writer(problem_.one_ofs()[obstacle.place].cell);
  blocked_.add(point, {obstacle.kind, obstacle.place, {point, hider}}, oldest, obstacle.assumed);
  for (const PointId other : waits_) blocked_.waits_for(other);
  record_conditions(point, obstacle, hider);
  visits_[point] = 0;
  stack_.pop_back();

  // As in Tarjan's components: a point that waits on nothing older than itself closes a conflict.
  if (oldest < visit || problem_.is_optional(point)) return;
  if (const std::optional<PointId> loose_end = blocked_.collect_conflict(point, conflict_)) {
    blocked_.oldest_visit(point) = visits_[*loose_end];
    return;
  }
  analyze();
}

void Search::record_conditions(PointId point, Obstacle obstacle, PointId hider) {
  if (obstacle.kind == Kind::untouched) {
    blocked_.holds({problem_.untoucheds()[obstacle.place].from, point});
  } else if (obstacle.kind == Kind::nogood) {
    for (const Precedence p : nogoods_.precedences(NogoodId{obstacle.place})) {
      if (p.earlier != point) blocked_.holds(p);
    }
  } else if (obstacle.kind == Kind::one_of) {
    // The sources placed so far are hidden by the last writer, or would be by this one.
    for (const PointId source : near_) {
      if (trail_.has(source)) blocked_.holds({source, hider});
    }
    if (hider != point) blocked_.holds({hider, point});
  }
}

bool Search::is_certain(Precedence precedence) const {
  const auto [earlier, later] = precedence;
  if (earlier == kOrigin) return true;
  if (problem_.is_optional(earlier) && (problem_.is_optional(later) || later == kEnd)) return false;
  return later == kEnd || problem_.bounds(earlier).precedes(problem_.bounds(later)) ||
         deductions_.reach().leads(earlier, later) ||
         std::ranges::find(predecessors_[later], earlier) != predecessors_[later].end();
}

void Search::widen_window() {
  window_.widen(frontier_);
  nogoods_.forget_assumed();
  conflicts_here_ = 0;
  backtrack(trail_.order().points.size());
}

// Assumes that `conflict_` is closed: its points wait only on each other, and its conditions hold
// on the trail. Afterwards a nogood forbids those conditions, and the latest of them is undone.
void Search::analyze() {
  ++counters_.conflicts;
  std::vector<Precedence>& conditions = conflict_.conditions;
  sort_unique(conditions);
  std::erase_if(conditions, [&](Precedence p) {
    if (!is_certain(p)) return false;
    if (p.earlier != kOrigin) conflict_.premises.push_back({Kind::certain, 0, p});
    return true;
  });

  const auto is_assumed = [&](Precedence p) {
    return !problem_.is_optional(p.earlier) &&
           window_.separates(problem_.when(p.earlier), problem_.when(p.later));
  };
  if (std::erase_if(conditions, is_assumed) > 0) conflict_.assumed = true;
  const bool stuck = ++conflicts_here_ > kConflictsPerWidth * window_.width();
  if (conflict_.assumed && (conditions.empty() || stuck)) return widen_window();

  const IdVector<PointId, std::uint32_t>& position = trail_.order().position;
  PointId latest = kOrigin;
  for (const Precedence p : conditions) {
    ISOPROOF_ASSERT(trail_.order().holds(p));
    if (position[p.earlier] > position[latest]) latest = p.earlier;
  }
  nogoods_.add(conditions, conflict_.premises, latest, conflict_.assumed);
  backtrack(latest == kOrigin ? trail_.order().points.size() : position[latest]);
}

}  // namespace isoproof::solver
