#include "solver/dead_ends.h"

namespace isoproof::solver {

void DeadEnds::add(PointId point, Premise premise, std::uint32_t oldest_visit, bool assumed) {
  places_[point] = static_cast<std::uint32_t>(entries_.size());
  entries_.push_back({point,
                      premise,
                      oldest_visit,
                      assumed,
                      {static_cast<std::uint32_t>(waits_.size()), 0},
                      {static_cast<std::uint32_t>(conditions_.size()), 0}});
}

void DeadEnds::truncate(std::size_t size) {
  if (size >= entries_.size()) return;
  waits_.resize(entries_[size].waits.first);
  conditions_.resize(entries_[size].conditions.first);
  for (; entries_.size() > size; entries_.pop_back()) places_[entries_.back().point] = kAbsent;
}

// Follows plain edges to the first point that waits for another reason, or that closes a cycle.
PointId DeadEnds::end_of_run(PointId start, Knot& knot) {
  const auto in_run = [&](PointId p) {
    return has(p) && entry(p).premise.kind == Premise::Kind::path;
  };
  const auto next = [&](PointId p) { return waits_[entry(p).waits.first]; };
  PointId end = start;
  for (; in_run(end) && entry(end).tied != ties_; end = next(end)) {
    entry(end).tied = ties_;
    entry(end).run_end = kNone<PointId>;
  }
  if (in_run(end) && entry(end).run_end != kNone<PointId>) {
    end = entry(end).run_end;
  } else if (in_run(end)) {
    knot.premises.push_back({Premise::Kind::path, 0, {end, end}});
  }
  for (PointId p = start; in_run(p) && entry(p).run_end == kNone<PointId>; p = next(p)) {
    entry(p).run_end = end;
  }
  return end;
}

std::optional<PointId> DeadEnds::tie(PointId root, Knot& knot) {
  knot.conditions.clear();
  knot.premises.clear();
  knot.assumed = false;
  ++ties_;
  pending_.assign(1, root);
  while (!pending_.empty()) {
    const PointId start = pending_.back();
    pending_.pop_back();
    // A run of edges is one premise. The shortest path for it is sought only for a core.
    const PointId end = end_of_run(start, knot);
    if (!has(end)) return end;
    if (end != start) knot.premises.push_back({Premise::Kind::path, 0, {end, start}});
    Entry& found = entry(end);
    if (found.tied == ties_) continue;
    found.tied = ties_;
    knot.assumed = knot.assumed || found.assumed;
    knot.premises.push_back(found.premise);
    for (const Precedence p : found.conditions.of(conditions_)) knot.conditions.push_back(p);
    for (const PointId next : found.waits.of(waits_)) pending_.push_back(next);
  }
  return std::nullopt;
}

}  // namespace isoproof::solver
