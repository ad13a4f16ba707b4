#include "solver/clauses/distance_limits.h"

#include "support/tuning.h"

namespace isoproof::solver {

using namespace tuning::clauses;

Leashes::Leashes(const Problem& problem, std::span<const PointId> points)
    : problem_(problem),
      points_(points.begin(), points.end()),
      back_(problem.point_count(), kFirstBack),
      forth_(problem.point_count(), kFirstForth) {
  std::erase(points_, kEnd);
  std::uint32_t latest = 0;
  for (const PointId point : points_) latest = std::max(latest, problem.when(point));
  while (ticks_.size() < latest / kTimePerTick)
    ticks_.push_back(id_at<PointId>(problem.point_count() + ticks_.size()));
}

std::uint32_t Leashes::when(PointId tick) const {
  return (index(tick) - index(ticks_.front()) + 1) * kTimePerTick;
}

std::vector<Precedence> Leashes::all() const {
  std::vector<Precedence> leashes;
  for (const PointId point : points_) {
    const std::int64_t next = problem_.when(point) / kTimePerTick;
    if (const std::int64_t tick = next - 1 - back_[point]; tick >= 0)
      leashes.push_back({ticks_[tick], point});
    // It would keep an optional point from being left out.
    if (const std::int64_t tick = next + forth_[point];
        tick < std::ssize(ticks_) && !problem_.is_optional(point))
      leashes.push_back({point, ticks_[tick]});
  }
  return leashes;
}

bool Leashes::loosen(std::span<const Precedence> failed) {
  for (const auto [earlier, later] : failed)
    ++(earlier >= ticks_.front() ? back_[later] : forth_[earlier]);
  return !all().empty();
}

}  // namespace isoproof::solver
