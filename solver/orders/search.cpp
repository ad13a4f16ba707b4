// The search's way forward. local_repairs.cpp has its short cuts, and analyze.cpp its conflicts.
#include "solver/orders/search.h"

#include <algorithm>
#include <utility>

#include "support/tuning.h"

namespace isoproof::solver {
namespace {

using Kind = Premise::Kind;

constexpr std::uint32_t kFirstRoot = index(kEnd) + 1;

using namespace tuning::orders;

}  // namespace

Search::Search(const Problem& problem, const Deductions& deductions, Nogoods& nogoods,
               Phases& phases, const Window& window, const Deadline& deadline, Counters& counters)
    : problem_(problem),
      deductions_(deductions),
      nogoods_(nogoods),
      phases_(phases),
      pacer_(deadline),
      counters_(counters),
      predecessors_(problem.point_count(),
                    [&](const auto& emit) {
                      for (const Before& edge : problem.befores()) emit(edge.later, edge.earlier);
                      for (const Forced& forced : deductions.forced()) {
                        emit(forced.edge.later, forced.edge.earlier);
                      }
                    }),
      one_ofs_at_(problem.point_count(),
                  [&](const auto& emit) {
                    std::uint32_t place = 0;
                    for (const OneOf& one_of : problem.one_ofs()) emit(one_of.at, place++);
                  }),
      trail_(problem, deductions),
      window_(window),
      blocked_(problem.point_count()),
      next_root_(kFirstRoot),
      visits_(problem.point_count(), 0) {}

Search::Result Search::run() {
  for (int steps = 0; steps_left_ > 0; --steps_left_) {
    if (++steps > kStepsBetweenPauses) return Result::paused;
    pacer_.tick();
    if (stack_.empty()) {
      if (nogoods_.contradiction() != kNone<NogoodId>) return Result::refuted;
      if (trail_.has(kEnd)) return Result::solved;
      steps_left_ = std::min(allowance_, steps_left_ + steps_per_point_ * push_root());
    }
    step();
  }
  return Result::stuck;
}

std::uint32_t Search::push_root() {
  while (next_root_ < problem_.point_count() &&
         (trail_.has(PointId{next_root_}) || problem_.is_optional(PointId{next_root_}))) {
    ++next_root_;
  }
  const PointId root = next_root_ < problem_.point_count() ? PointId{next_root_} : kEnd;
  clock_ = 0;
  push(root);
  if (next_root_ <= furthest_root_) return 0;
  if (root != kEnd) frontier_ = problem_.when(root);
  conflicts_here_ = 0;
  window_.advance(frontier_);
  const std::uint32_t gain = next_root_ - furthest_root_;
  furthest_root_ = next_root_;
  return gain;
}

void Search::push(PointId point) {
  ISOPROOF_ASSERT(!trail_.has(point) && visits_[point] == 0);
  visits_[point] = ++clock_;
  stack_.push_back({point, static_cast<std::uint32_t>(blocked_.size()), 0, phases_.first(point)});
}

void Search::step() {
  Frame& frame = stack_.back();
  const PointId point = frame.point;
  if (wait_for_edges(frame) || follow_phases(frame) || wait_for_sources(frame) ||
      wait_for_nogoods(frame) || wait_for_guards(frame)) {
    return;
  }
  // The blocked points found on the way may have been waiting for this very point.
  blocked_.truncate(frame.blocked_before);
  visits_[point] = 0;
  stack_.pop_back();
  trail_.place(point);
}

// A point beyond the window is assumed to follow this one, so waiting for it is no use. One that
// is far from the root, if not from this point, is assumed to follow the root.
bool Search::drop_far_waits(PointId point) {
  if (window_.is_open()) return false;
  const PointId root = stack_.front().point;
  const std::int64_t now = std::max(problem_.when(point), problem_.when(root));
  bool waits_for_root = false;
  const std::size_t dropped = std::erase_if(waits_, [&](PointId other) {
    if (other == kEnd || !can_fetch(other)) return false;
    if (window_.separates(now, problem_.when(other))) return true;
    const bool far = window_.separates(problem_.when(root) + window_.width(), problem_.when(other));
    waits_for_root = waits_for_root || far;
    return far;
  });
  if (waits_for_root) waits_.push_back(root);
  return dropped > 0;
}

void Search::wait(PointId point, Obstacle obstacle) {
  if (drop_far_waits(point)) obstacle.assumed = true;
  const std::int64_t now = problem_.when(point);
  PointId best = kNone<PointId>;
  std::int64_t best_time = 0;
  for (const PointId candidate : waits_) {
    if (!can_fetch(candidate)) continue;
    std::int64_t time = problem_.when(candidate);
    if (problem_.is_optional(candidate)) time = std::max(time, now) + kOptionalDelay;
    if (best == kNone<PointId> || time < best_time) {
      best = candidate;
      best_time = time;
    }
  }
  if (best == kNone<PointId>) {
    block(point, obstacle);
  } else {
    push(best);
  }
}

bool Search::wait_for_edges(Frame& frame) {
  PointId earlier = kNone<PointId>;
  if (frame.point == kEnd && stack_.size() > 1) earlier = stack_.front().point;
  const std::span<const PointId> predecessors = predecessors_[frame.point];
  for (; frame.next_edge < predecessors.size(); ++frame.next_edge) {
    if (trail_.has(predecessors[frame.next_edge])) continue;
    earlier = predecessors[frame.next_edge];
    break;
  }
  if (earlier == kNone<PointId>) return false;
  if (can_fetch(earlier)) {
    push(earlier);
  } else {
    waits_.assign(1, earlier);
    block(frame.point, {frame.point == kEnd ? Kind::unfinished : Kind::path});
  }
  return true;
}

bool Search::follow_phases(Frame& frame) {
  while (frame.next_hint != kNone<Phases::HintId>) {
    const PointId earlier = phases_.earlier(frame.next_hint);
    frame.next_hint = phases_.next(frame.next_hint);
    if (!can_fetch(earlier)) continue;
    push(earlier);
    return true;
  }
  return false;
}

// A required source far from the point is assumed to be overwritten before it, or to follow it.
// That keeps a read of a much repeated value as cheap as any other.
bool Search::find_near_sources(std::uint32_t one_of, PointId point) {
  const std::span<const PointId> sources = deductions_.sources(one_of);
  if (sources.size() <= kShortList || window_.is_open()) {
    near_.assign(sources.begin(), sources.end());
  } else {
    const auto when = [&](PointId p) { return static_cast<std::int64_t>(problem_.when(p)); };
    const std::int64_t now = when(point);
    const std::int64_t root = when(stack_.front().point);
    const std::int64_t written = when(trail_.last_writer(problem_.one_ofs()[one_of].cell));
    const std::int64_t earliest = std::min({now, root, written}) - window_.width();
    const std::int64_t latest = std::max(now, root) + window_.width();
    const auto [optional, is_new] = optional_sources_.try_emplace(sources.data());
    if (is_new) {
      std::ranges::copy_if(sources, std::back_inserter(optional->second),
                           [&](PointId source) { return problem_.is_optional(source); });
    }
    near_.assign(optional->second.begin(),
                 std::ranges::upper_bound(optional->second, latest, {}, when));
    for (auto source = std::ranges::lower_bound(sources, earliest, {}, when);
         source != sources.end() && when(*source) <= latest; ++source) {
      if (!problem_.is_optional(*source)) near_.push_back(*source);
    }
  }
  steps_left_ -= static_cast<std::int64_t>(near_.size()) / kSourcesPerStep;
  pacer_.tick(near_.size());
  return near_.size() < sources.size();
}

// It goes round from where it stopped, or a wide reader would start over for each source.
bool Search::wait_for_sources(Frame& frame) {
  const PointId point = frame.point;
  const std::span<const std::uint32_t> one_ofs = one_ofs_at_[point];
  for (std::size_t met = 0; met < one_ofs.size(); ++met, ++frame.next_one_of) {
    if (frame.next_one_of == one_ofs.size()) frame.next_one_of = 0;
    const std::uint32_t place = one_ofs[frame.next_one_of];
    if (is_met(place)) continue;
    const bool assumed = find_near_sources(place, point);
    waits_.clear();
    for (const PointId source : near_) {
      if (!trail_.has(source)) waits_.push_back(source);
    }
    if (!move_reader_back(point)) wait(point, {Kind::one_of, place, assumed});
    return true;
  }
  return false;
}

bool Search::wait_for_nogoods(Frame& frame) {
  const PointId point = frame.point;
  const NogoodId nogood = nogoods_.blocking(point, trail_.order().position, frame.passed_nogood);
  if (nogood == kNone<NogoodId>) return false;
  waits_.clear();
  for (const auto& [earlier, later] : nogoods_.precedences(nogood)) {
    if (earlier == point) waits_.push_back(later);
  }
  wait(point, {Kind::nogood, index(nogood), nogoods_.is_assumed(nogood)});
  return true;
}

// Fetching one guard's point may raise new guards, so passes go on until one meets nothing.
bool Search::wait_for_guards(Frame& frame) {
  const std::span<const Trail::CellWrite> writes = trail_.writes_of(frame.point);
  while (true) {
    while (frame.next_guard != kNone<GuardId>) {
      const Trail::Guard& guard = trail_.guard(frame.next_guard);
      if (guard.until != frame.point && !trail_.has(guard.until)) {
        const bool was_stale = std::exchange(frame.guards_stale, true);
        if (wait_for_guard(guard, frame.point)) return true;
        frame.guards_stale = was_stale;
      }
      frame.next_guard = guard.next;
    }
    if (frame.next_write == writes.size()) {
      if (!frame.guards_stale || writes.empty()) return false;
      frame.guards_stale = false;
      frame.next_write = 0;
    }
    frame.next_guard = trail_.first_guard(writes[frame.next_write++].cell);
  }
}

bool Search::wait_for_guard(const Trail::Guard& guard, PointId writer) {
  const auto untoucheds = static_cast<std::uint32_t>(problem_.untoucheds().size());
  if (guard.constraint >= untoucheds)
    return wait_for_one_of_guard(guard.constraint - untoucheds, writer);
  const bool guards_last_write =
      problem_.untoucheds()[guard.constraint].from == trail_.last_writer(guard.cell);
  if (guards_last_write && swap_writers(guard.cell, writer, guard.until)) return true;
  waits_.assign(1, guard.until);
  wait(writer, {Kind::untouched, guard.constraint});
  return true;
}

// Whether the point, and all that it waits for, can go next and write nothing. Placing such a
// reader at once never costs a solution.
bool Search::is_free_to_place(PointId point, int& visits_left) const {
  if (--visits_left < 0 || !can_fetch(point) || !trail_.writes_of(point).empty()) return false;
  return std::ranges::all_of(one_ofs_at_[point],
                             [&](std::uint32_t place) { return is_met(place); }) &&
         std::ranges::all_of(predecessors_[point], [&](PointId earlier) {
           return trail_.has(earlier) || is_free_to_place(earlier, visits_left);
         });
}

bool Search::is_met(std::uint32_t one_of) const {
  return std::ranges::binary_search(deductions_.sources(one_of),
                                    trail_.last_writer(problem_.one_ofs()[one_of].cell));
}

// The writer is about to replace a value that a one_of() accepts.
bool Search::wait_for_one_of_guard(std::uint32_t one_of, PointId writer) {
  const OneOf& constraint = problem_.one_ofs()[one_of];
  const std::span<const PointId> sources = deductions_.sources(one_of);
  if (std::ranges::binary_search(sources, writer)) return false;
  const auto is_to_come = [&](PointId p) { return !trail_.has(p) && p != constraint.at; };
  // Before the root, only an optional source can still be to come.
  auto next = std::find_if(std::ranges::lower_bound(sources, PointId{next_root_}), sources.end(),
                           is_to_come);
  if (next == sources.end()) next = std::ranges::find_if(sources, is_to_come);
  if (next == sources.end()) {
    if (swap_writers(constraint.cell, writer, constraint.at)) return true;
    waits_.assign(1, constraint.at);
    wait(writer, {Kind::one_of, one_of, find_near_sources(one_of, writer)});
    return true;
  }
  if (int visits_left = kVisitsToFree; is_free_to_place(constraint.at, visits_left)) {
    push(constraint.at);
    return true;
  }
  // The value will come back. Fetch the reader only if now suits it better than then.
  const std::int64_t reader = problem_.when(constraint.at);
  const std::int64_t now = problem_.when(writer);
  const std::int64_t then = problem_.is_optional(*next)
                                ? std::max<std::int64_t>(problem_.when(*next), now + kOptionalDelay)
                                : problem_.when(*next);
  if (reader - now >= then - reader || window_.separates(now, reader) || !can_fetch(constraint.at))
    return false;
  push(constraint.at);
  return true;
}

void Search::backtrack(std::size_t size) {
  ISOPROOF_ASSERT(size >= 1 && size <= trail_.order().points.size());
  for (const Frame& frame : stack_) visits_[frame.point] = 0;
  stack_.clear();
  blocked_.truncate(0);
  while (trail_.order().points.size() > size) {
    next_root_ = std::clamp(index(trail_.pop()), kFirstRoot, next_root_);
  }
}

}  // namespace isoproof::solver
