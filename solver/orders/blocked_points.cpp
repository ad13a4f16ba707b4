#include "solver/orders/blocked_points.h"

namespace isoproof::solver {

void BlockedPoints::add(PointId point, Premise premise, std::uint32_t oldest_visit, bool assumed) {
  ISOPROOF_ASSERT(!has(point));
  places_[point] = static_cast<std::uint32_t>(entries_.size());
  entries_.push_back({point,
                      premise,
                      oldest_visit,
                      assumed,
                      {static_cast<std::uint32_t>(waits_.size()), 0},
                      {static_cast<std::uint32_t>(conditions_.size()), 0}});
}

void BlockedPoints::truncate(std::size_t size) {
  if (size >= entries_.size()) return;
  waits_.resize(entries_[size].waits.first);
  conditions_.resize(entries_[size].conditions.first);
  for (; entries_.size() > size; entries_.pop_back()) places_[entries_.back().point] = kAbsent;
}

// Follows plain edges to the first point that waits for another reason, or that closes a cycle.
PointId BlockedPoints::end_of_run(PointId start, Conflict& conflict) {
  const auto in_run = [&](PointId p) {
    return has(p) && entry(p).premise.kind == Premise::Kind::path;
  };
  const auto next = [&](PointId p) { return waits_[entry(p).waits.first]; };
  PointId end = start;
  for (; in_run(end) && entry(end).last_conflict != conflicts_; end = next(end)) {
    entry(end).last_conflict = conflicts_;
    entry(end).run_end = kNone<PointId>;
  }
  if (in_run(end) && entry(end).run_end != kNone<PointId>) {
    end = entry(end).run_end;
  } else if (in_run(end)) {
    conflict.premises.push_back({Premise::Kind::path, 0, {end, end}});
  }
  for (PointId p = start; in_run(p) && entry(p).run_end == kNone<PointId>; p = next(p)) {
    entry(p).run_end = end;
  }
  return end;
}

std::optional<PointId> BlockedPoints::collect_conflict(PointId root, Conflict& conflict) {
  conflict.conditions.clear();
  conflict.premises.clear();
  conflict.assumed = false;
  ++conflicts_;
  pending_.assign(1, root);
  while (!pending_.empty()) {
    const PointId start = pending_.back();
    pending_.pop_back();
    // A run of edges is one premise. The shortest path for it is sought only for a core.
    const PointId end = end_of_run(start, conflict);
    if (!has(end)) return end;
    if (end != start) conflict.premises.push_back({Premise::Kind::path, 0, {end, start}});
    Entry& found = entry(end);
    if (found.last_conflict == conflicts_) continue;
    found.last_conflict = conflicts_;
    conflict.assumed = conflict.assumed || found.assumed;
    conflict.premises.push_back(found.premise);
    for (const Precedence p : found.conditions.of(conditions_)) conflict.conditions.push_back(p);
    for (const PointId next : found.waits.of(waits_)) pending_.push_back(next);
  }
  return std::nullopt;
}

}  // namespace isoproof::solver
