#include "solver/orders/trail.h"

#include <algorithm>

#include "support/tuning.h"

namespace isoproof::solver {

using namespace tuning::orders;

Trail::Trail(const Problem& problem, const Deductions& deductions)
    : order_{{}, IdVector<PointId, std::uint32_t>(problem.point_count(), kLeftOut)},
      cells_(problem.cell_count()),
      writes_(problem.point_count(),
              [&](const auto& emit) {
                for (const Write& write : problem.writes())
                  emit(write.writer, {write.cell, {}, {}});
              }),
      guards_(problem.point_count(), [&](const auto& emit) {
        std::uint32_t constraint = 0;
        for (const Untouched& untouched : problem.untoucheds()) {
          emit(untouched.from, {untouched.cell, untouched.to, constraint++, {}});
        }
        for (std::size_t i = 0; i < problem.one_ofs().size(); ++i, ++constraint) {
          const OneOf& one_of = problem.one_ofs()[i];
          if (problem.is_optional(one_of.at)) continue;
          const std::span<const PointId> sources = deductions.sources(i);
          const auto near = std::ranges::lower_bound(sources, problem.when(one_of.at), {},
                                                     [&](PointId p) { return problem.when(p); });
          const auto last = near + std::min(kGuardedSources, sources.end() - near);
          for (auto source = near - std::min(kGuardedSources, near - sources.begin());
               source != last; ++source) {
            if (problem.is_optional(*source) &&
                problem.when(*source) + kGuardedAge < problem.when(one_of.at))
              continue;
            emit(*source, {one_of.cell, one_of.at, constraint, {}});
          }
        }
      }) {
  order_.points.reserve(problem.point_count());
  place(kOrigin);
}

void Trail::place(PointId point) {
  ISOPROOF_ASSERT(!has(point));
  order_.position[point] = static_cast<std::uint32_t>(order_.points.size());
  order_.points.push_back(point);
  for (CellWrite& write : writes_[point]) {
    Cell& cell = cells_[write.cell];
    write.previous_writer = cell.last_writer;
    write.previous_guards = cell.first_guard;
    cell = {point, kNone<GuardId>};
  }
  for (Guard& guard : guards_[point]) {
    guard.next = cells_[guard.cell].first_guard;
    cells_[guard.cell].first_guard = id_at<GuardId>(guards_.place_of(guard));
  }
}

PointId Trail::pop() {
  const PointId point = order_.points.back();
  ISOPROOF_ASSERT(point != kOrigin);
  const std::span<const Guard> guards = guards_[point];
  for (auto guard = guards.rbegin(); guard != guards.rend(); ++guard) {
    cells_[guard->cell].first_guard = guard->next;
  }
  for (const CellWrite& write : writes_[point]) {
    cells_[write.cell] = {write.previous_writer, write.previous_guards};
  }
  order_.points.pop_back();
  order_.position[point] = kLeftOut;
  return point;
}

}  // namespace isoproof::solver
