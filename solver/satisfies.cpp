#include <algorithm>

#include "solver/solver.h"
#include "support/groups.h"

namespace isoproof::solver {

bool satisfies(const Problem& problem, const Order& order) {
  const IdVector<PointId, std::uint32_t>& at = order.position;
  for (const PointId point : problem.points()) {
    if (!order.has(point) && !problem.is_optional(point)) return false;
  }
  Groups<CellId, std::uint32_t> writes(problem.cell_count(), [&](const auto& emit) {
    for (const CellId cell : ids<CellId>(problem.cell_count())) emit(cell, 0);
    for (const Write& write : problem.writes()) emit(write.cell, at[write.writer]);
  });
  for (const CellId cell : ids<CellId>(problem.cell_count())) std::ranges::sort(writes[cell]);
  const auto last_write = [&](CellId cell, PointId before) {
    return std::ranges::lower_bound(writes[cell], at[before])[-1];
  };
  const auto holds = [&](Precedence p) { return order.holds(p); };

  return std::ranges::all_of(problem.befores(),
                             [&](const Before& c) {
                               return !order.has(c.later) || holds({c.earlier, c.later});
                             }) &&
         std::ranges::all_of(
             problem.untoucheds(),
             [&](const Untouched& c) { return last_write(c.cell, c.to) <= at[c.from]; }) &&
         std::ranges::all_of(problem.one_ofs(),
                             [&](const OneOf& c) {
                               return !order.has(c.at) ||
                                      std::ranges::binary_search(
                                          problem.sources(c),
                                          order.points[last_write(c.cell, c.at)]);
                             }) &&
         std::ranges::none_of(problem.forbiddens(), [&](const Forbidden& c) {
           return std::ranges::all_of(problem.precedences(c), holds);
         });
}

}  // namespace isoproof::solver
