// Local repairs, in the spirit of min-conflicts search (Minton et al., 1992): cheap ways around an
// obstacle, tried before points are fetched from ahead. Each only sets a phase and backtracks, and
// is tried once for a pair of points, so the search stays sound and complete.
#include <algorithm>

#include "solver/orders/search.h"
#include "support/tuning.h"

namespace isoproof::solver {

using namespace tuning::orders;

// A writer that must wait for a reader can instead go before the write that the reader needs. That
// is tried, once, where it strays less from the likely times.
bool Search::swap_writers(CellId cell, PointId writer, PointId reader) {
  const PointId current = trail_.last_writer(cell);
  if (current == kOrigin || !can_fetch(reader)) return false;
  const auto when = [&](PointId point) { return static_cast<std::int64_t>(problem_.when(point)); };
  const std::int64_t cost_of_waiting = when(reader) - when(writer);
  if (cost_of_waiting <= std::max<std::int64_t>(0, when(writer) - when(current))) return false;
  for (const Trail::Guard& own : trail_.guards_from(writer)) {
    const bool binding =
        own.constraint < problem_.untoucheds().size() ||
        deductions_.sources(own.constraint - problem_.untoucheds().size()).size() == 1;
    if (own.cell == cell && binding && cost_of_waiting <= when(own.until) - when(current))
      return false;
  }
  if (problem_.is_optional(writer) || is_certain({current, writer}) ||
      !phases_.mark_tried(writer, current)) {
    return false;
  }
  phases_.add({writer, current});
  backtrack(trail_.order().position[current]);
  return true;
}

// A reader that finds the wrong value may just be stale. If it writes nothing, an earlier place
// that suits it disturbs nobody. If it writes, that place has to be nearer than the value's next
// writer.
bool Search::move_reader_back(PointId reader) {
  if (one_ofs_at_[reader].size() > kMostReadsMoved) return false;
  const auto when = [&](PointId point) { return static_cast<std::int64_t>(problem_.when(point)); };
  std::int64_t reach_back = std::min(kWidthsBack * window_.width(), kFurthestBack);
  if (!trail_.writes_of(reader).empty()) {
    for (const PointId source : waits_)
      reach_back = std::min(reach_back, when(source) - when(reader));
  }
  std::uint32_t lowest = 0;
  for (const PointId earlier : predecessors_[reader]) {
    if (!trail_.writes_of(earlier).empty())
      lowest = std::max(lowest, trail_.order().position[earlier]);
  }
  const std::span<const std::uint32_t> one_ofs = one_ofs_at_[reader];
  const auto cell = [&](std::size_t i) { return problem_.one_ofs()[one_ofs[i]].cell; };
  const auto fits = [&](std::size_t i) {
    return std::ranges::binary_search(deductions_.sources(one_ofs[i]), past_writers_[i]) ? 1 : 0;
  };
  past_writers_.clear();
  std::size_t fitting = 0;
  for (std::size_t i = 0; i < one_ofs.size(); ++i) {
    past_writers_.push_back(trail_.last_writer(cell(i)));
    fitting += fits(i);
  }
  for (std::size_t position = trail_.order().points.size() - 1; position > lowest; --position) {
    pacer_.tick();
    const PointId passed = trail_.order().points[position];
    for (const Trail::CellWrite& write : trail_.writes_of(passed)) {
      if (!problem_.is_optional(passed) && when(reader) - when(passed) > reach_back) return false;
      for (std::size_t i = 0; i < one_ofs.size(); ++i) {
        if (cell(i) != write.cell) continue;
        fitting -= fits(i);
        past_writers_[i] = write.previous_writer;
        fitting += fits(i);
      }
    }
    if (fitting < one_ofs.size()) continue;
    if (problem_.is_optional(reader) || !phases_.mark_tried(reader, passed)) return false;
    // What its phases put before it would be dragged back with it.
    phases_.clear(reader);
    phases_.add({reader, passed});
    backtrack(position);
    return true;
  }
  return false;
}

}  // namespace isoproof::solver
