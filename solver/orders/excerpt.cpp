#include "solver/orders/excerpt.h"

#include <algorithm>

namespace isoproof::solver {

Excerpt::Excerpt(const Problem& whole, std::int64_t first, std::int64_t last)
    : part_(whole.cell_count()), copies_(whole.point_count(), kNone<PointId>) {
  choose_points(whole, first, last);
  for (const auto& [cell, writer] : whole.writes()) {
    if (has(writer)) part_.add_write(cell, copies_[writer]);
  }
  for (const auto& [earlier, later, reason] : whole.befores()) {
    if (has(earlier) && has(later)) part_.before(copies_[earlier], copies_[later], reason);
  }
  for (const auto& [cell, from, to, reason] : whole.untoucheds()) {
    if (has(from) && has(to)) part_.untouched(cell, copies_[from], copies_[to], reason);
  }
  copy_one_ofs(whole);
  copy_forbiddens(whole);
}

void Excerpt::choose_points(const Problem& whole, std::int64_t first, std::int64_t last) {
  const auto inside = [&](PointId p) { return whole.when(p) >= first && whole.when(p) <= last; };
  IdVector<PointId, bool> read(whole.point_count(), false);
  for (const Untouched& constraint : whole.untoucheds()) {
    if (inside(constraint.to)) read[constraint.from] = true;
  }
  for (const PointId point : whole.points()) {
    if (point == kOrigin || point == kEnd) {
      copies_[point] = point;
    } else if (inside(point) || read[point]) {
      const std::int64_t when = std::max<std::int64_t>(whole.when(point) - first, 0) + 1;
      copies_[point] = part_.add_point(static_cast<std::uint32_t>(when), whole.is_optional(point));
      originals_.push_back(point);
    }
  }
}

void Excerpt::copy_one_ofs(const Problem& whole) {
  std::vector<PointId> sources;
  for (const OneOf& constraint : whole.one_ofs()) {
    const auto is_copied = [&](PointId source) { return has(source); };
    if (!has(constraint.at) || !std::ranges::all_of(whole.sources(constraint), is_copied)) continue;
    sources.clear();
    for (const PointId source : whole.sources(constraint)) sources.push_back(copies_[source]);
    part_.one_of(constraint.cell, part_.add_sources(sources), copies_[constraint.at],
                 constraint.reason);
  }
}

void Excerpt::copy_forbiddens(const Problem& whole) {
  std::vector<Precedence> copied;
  for (const Forbidden& constraint : whole.forbiddens()) {
    const auto is_copied = [&](Precedence p) { return has(p.earlier) && has(p.later); };
    if (!std::ranges::all_of(whole.precedences(constraint), is_copied)) continue;
    copied.clear();
    for (const auto& [earlier, later] : whole.precedences(constraint)) {
      copied.push_back({copies_[earlier], copies_[later]});
    }
    part_.forbid(copied, constraint.reason);
  }
}

}  // namespace isoproof::solver
