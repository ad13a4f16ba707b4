#pragma once

#include <optional>
#include <vector>

#include "solver/orders/nogoods.h"

namespace isoproof::solver {

// Points that cannot be placed yet, and why. Each says: while these precedences hold, one of those
// points must come before me. A set of them that waits only on itself can never be placed, so if
// one of them is required, their precedences together are a nogood.
class BlockedPoints {
 public:
  explicit BlockedPoints(std::size_t points) : places_(points, kAbsent) {}

  bool has(PointId point) const { return places_[point] != kAbsent; }
  std::size_t size() const { return entries_.size(); }

  // The calls to waits_for() and holds() that follow describe this point.
  void add(PointId point, Premise premise, std::uint32_t oldest_visit, bool assumed);
  void waits_for(PointId point) {
    waits_.push_back(point);
    ++entries_.back().waits.count;
  }
  void holds(Precedence condition) {
    conditions_.push_back(condition);
    ++entries_.back().conditions.count;
  }

  // When the search first visited the oldest point that this one is known to wait on.
  std::uint32_t& oldest_visit(PointId point) { return entries_[places_[point]].oldest_visit; }

  void truncate(std::size_t size);

  struct Conflict {
    std::vector<Precedence> conditions;
    std::vector<Premise> premises;
    // Whether it rests on the window.
    bool assumed = false;
  };
  // Gathers all that `root` waits on. If that leads to a point that is not blocked, it returns that
  // point, and the conflict is unfinished.
  std::optional<PointId> collect_conflict(PointId root, Conflict& conflict);

 private:
  static constexpr std::uint32_t kAbsent = 0xffffffffU;

  struct Entry {
    PointId point;
    Premise premise;
    std::uint32_t oldest_visit;
    bool assumed;
    Slice waits;
    Slice conditions;
    // The last call of collect_conflict() that met it.
    std::uint32_t last_conflict = 0;
    PointId run_end = kNone<PointId>;
  };

  Entry& entry(PointId point) { return entries_[places_[point]]; }
  PointId end_of_run(PointId start, Conflict& conflict);

  IdVector<PointId, std::uint32_t> places_;
  std::vector<Entry> entries_;
  std::vector<PointId> waits_;
  std::vector<Precedence> conditions_;
  std::vector<PointId> pending_;
  std::uint32_t conflicts_ = 0;
};

}  // namespace isoproof::solver
