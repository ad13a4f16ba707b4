// Cheap ways out of an obstacle, which the sweep tries before it fetches points from ahead. Each
// leaves advice, and is tried once.
#include <algorithm>

#include "solver/sweep.h"

namespace isoproof::solver {
namespace {

constexpr std::int64_t kWidthsBack = 8;
constexpr std::int64_t kFurthestBack = 2048;

}  // namespace

// A writer that must wait for a reader can instead go before the write that the reader needs. That
// is advised, once, where it strays less from the likely times.
bool Sweep::swap_writers(CellId cell, PointId writer, PointId reader) {
  const PointId current = prefix_.last_writer(cell);
  if (current == kOrigin || !can_fetch(reader)) return false;
  const auto when = [&](PointId point) { return static_cast<std::int64_t>(problem_.when(point)); };
  const std::int64_t cost_of_waiting = when(reader) - when(writer);
  if (cost_of_waiting <= std::max<std::int64_t>(0, when(writer) - when(current))) return false;
  for (const Prefix::Guard& own : prefix_.guards_from(writer)) {
    const bool binding =
        own.constraint < problem_.untoucheds().size() ||
        deductions_.sources(own.constraint - problem_.untoucheds().size()).size() == 1;
    if (own.cell == cell && binding && cost_of_waiting <= when(own.until) - when(current))
      return false;
  }
  if (problem_.is_optional(writer) || is_certain({current, writer}) ||
      !advice_.is_untried(writer, current)) {
    return false;
  }
  advice_.add({writer, current});
  rewind(prefix_.order().position[current]);
  return true;
}

// A reader that finds the wrong value may just be stale. If it writes nothing, an earlier place
// that suits it disturbs nobody. If it writes, that place has to be nearer than the value's next
// writer.
bool Sweep::move_reader_back(PointId reader) {
  const auto when = [&](PointId point) { return static_cast<std::int64_t>(problem_.when(point)); };
  std::int64_t reach_back = std::min(kWidthsBack * horizon_.width(), kFurthestBack);
  if (!prefix_.writes_of(reader).empty()) {
    for (const PointId source : waits_)
      reach_back = std::min(reach_back, when(source) - when(reader));
  }
  std::uint32_t lowest = 0;
  for (const PointId earlier : predecessors_[reader]) {
    if (!prefix_.writes_of(earlier).empty())
      lowest = std::max(lowest, prefix_.order().position[earlier]);
  }
  const std::span<const std::uint32_t> one_ofs = one_ofs_at_[reader];
  const auto cell = [&](std::size_t i) { return problem_.one_ofs()[one_ofs[i]].cell; };
  const auto fits = [&](std::size_t i) {
    return std::ranges::binary_search(deductions_.sources(one_ofs[i]), past_writers_[i]) ? 1 : 0;
  };
  past_writers_.clear();
  std::size_t fitting = 0;
  for (std::size_t i = 0; i < one_ofs.size(); ++i) {
    past_writers_.push_back(prefix_.last_writer(cell(i)));
    fitting += fits(i);
  }
  for (std::size_t position = prefix_.order().points.size() - 1; position > lowest; --position) {
    pacer_.tick();
    const PointId passed = prefix_.order().points[position];
    for (const Prefix::CellWrite& write : prefix_.writes_of(passed)) {
      if (!problem_.is_optional(passed) && when(reader) - when(passed) > reach_back) return false;
      for (std::size_t i = 0; i < one_ofs.size(); ++i) {
        if (cell(i) != write.cell) continue;
        fitting -= fits(i);
        past_writers_[i] = write.previous_writer;
        fitting += fits(i);
      }
    }
    if (fitting < one_ofs.size()) continue;
    if (problem_.is_optional(reader) || !advice_.is_untried(reader, passed)) return false;
    // What it was advised to follow would be dragged back with it.
    advice_.clear(reader);
    advice_.add({reader, passed});
    rewind(position);
    return true;
  }
  return false;
}

}  // namespace isoproof::solver
