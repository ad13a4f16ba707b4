// What the sweep does when a point cannot be placed.
#include <algorithm>

#include "solver/sweep.h"

namespace isoproof::solver {

using Kind = Premise::Kind;

// How long a horizon gets to prove itself wrong.
constexpr std::int64_t kConflictsPerWidth = 20;

void Sweep::give_up(PointId point, Obstacle obstacle) {
  const std::uint32_t visit = visits_[point];
  std::uint32_t oldest = visit;
  for (const PointId other : waits_) {
    oldest =
        std::min(oldest, visits_[other] != 0 ? visits_[other] : dead_ends_.oldest_visit(other));
  }
  dead_ends_.add(point,
                 {obstacle.kind, obstacle.place, {point, waits_.empty() ? point : waits_.front()}},
                 oldest, obstacle.assumed);
  for (const PointId other : waits_) dead_ends_.waits_for(other);
  record_conditions(point, obstacle);
  visits_[point] = 0;
  stack_.pop_back();

  // As in Tarjan's components: a point that waits on nothing older than itself closes a knot.
  if (oldest < visit || problem_.is_optional(point)) return;
  if (const std::optional<PointId> loose_end = dead_ends_.tie(point, knot_)) {
    dead_ends_.oldest_visit(point) = visits_[*loose_end];
    return;
  }
  learn();
}

void Sweep::record_conditions(PointId point, Obstacle obstacle) {
  if (obstacle.kind == Kind::untouched) {
    dead_ends_.holds({problem_.untoucheds()[obstacle.place].from, point});
  } else if (obstacle.kind == Kind::nogood) {
    for (const Precedence p : nogoods_.precedences(NogoodId{obstacle.place})) {
      if (p.earlier != point) dead_ends_.holds(p);
    }
  } else if (obstacle.kind == Kind::one_of) {
    // The sources placed so far are hidden by the last writer, or would be by this one.
    const OneOf& constraint = problem_.one_ofs()[obstacle.place];
    const PointId hider = point == constraint.at ? prefix_.last_writer(constraint.cell) : point;
    for (const PointId source : deductions_.sources(obstacle.place)) {
      if (prefix_.has(source)) dead_ends_.holds({source, hider});
    }
    if (hider != point) dead_ends_.holds({hider, point});
  }
}

bool Sweep::is_certain(Precedence precedence) const {
  const auto [earlier, later] = precedence;
  if (earlier == kOrigin) return true;
  if (problem_.is_optional(earlier) && (problem_.is_optional(later) || later == kEnd)) return false;
  return later == kEnd || deductions_.reach().leads(earlier, later) ||
         std::ranges::find(predecessors_[later], earlier) != predecessors_[later].end();
}

void Sweep::widen_horizon() {
  horizon_.widen(frontier_);
  nogoods_.forget_assumed();
  conflicts_here_ = 0;
  rewind(prefix_.order().points.size());
}

void Sweep::learn() {
  ++counters_.conflicts;
  std::vector<Precedence>& conditions = knot_.conditions;
  std::ranges::sort(conditions);
  conditions.erase(std::unique(conditions.begin(), conditions.end()), conditions.end());
  std::erase_if(conditions, [&](Precedence p) {
    if (!is_certain(p)) return false;
    if (p.earlier != kOrigin) knot_.premises.push_back({Kind::path, 0, p});
    return true;
  });

  const auto is_assumed = [&](Precedence p) {
    return !problem_.is_optional(p.earlier) &&
           horizon_.separates(problem_.when(p.earlier), problem_.when(p.later));
  };
  if (std::erase_if(conditions, is_assumed) > 0) knot_.assumed = true;
  const bool stuck = ++conflicts_here_ > kConflictsPerWidth * horizon_.width();
  if (knot_.assumed && (conditions.empty() || stuck)) return widen_horizon();

  const IdVector<PointId, std::uint32_t>& position = prefix_.order().position;
  PointId latest = kOrigin;
  for (const Precedence p : conditions) {
    if (position[p.earlier] > position[latest]) latest = p.earlier;
  }
  nogoods_.add(conditions, knot_.premises, latest, knot_.assumed);
  rewind(latest == kOrigin ? prefix_.order().points.size() : position[latest]);
}

}  // namespace isoproof::solver
