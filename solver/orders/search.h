#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "solver/orders/blocked_points.h"
#include "solver/orders/phases.h"
#include "solver/orders/trail.h"
#include "solver/orders/window.h"

namespace isoproof::solver {

// Conflict-driven search (Marques-Silva and Sakallah, GRASP, 1999) for an order, built from front
// to back. Placing a point is a decision: it puts the point before all that are not yet placed. The
// search takes the points as they were added, and when one is blocked it fetches those that it
// waits for, depth first. Points that wait only on each other are a conflict. It yields a learnt
// nogood, and the search backjumps to the latest decision in that.
//
// Invariant: the trail breaks no constraint and completes no nogood. So no conflict is met twice
// and the search is complete, and on a real history nearly all of its work is local.
class Search {
 public:
  enum class Result : std::uint8_t { solved, refuted, stuck, paused };

  Search(const Problem& problem, const Deductions& deductions, Nogoods& nogoods, Phases& phases,
         const Window& window, const Deadline& deadline, Counters& counters);

  // It starts with `allowance` steps, and earns them back by getting further than before. When none
  // are left, it is stuck.
  void allow(std::int64_t allowance, std::int64_t steps_per_point) {
    steps_left_ = allowance_ = allowance;
    steps_per_point_ = steps_per_point;
  }
  // Goes on from where it stopped, for about a millisecond.
  Result run();
  void restart() {
    backtrack(1);
    furthest_root_ = 0;
  }
  const Order& order() const { return trail_.order(); }

  // The `when` of the furthest point that it has set out to place.
  std::int64_t frontier() const { return frontier_; }

 private:
  // A point that is being placed, and how far its checks have come.
  struct Frame {
    PointId point;
    std::uint32_t blocked_before;
    std::uint32_t next_edge = 0;
    Phases::HintId next_hint;
    std::uint32_t next_one_of = 0;
    NogoodId passed_nogood = kNone<NogoodId>;
    std::uint32_t next_write = 0;
    GuardId next_guard = kNone<GuardId>;
    // Others were placed since the present pass over the guards began.
    bool guards_stale = false;
  };

  // Why a point cannot be placed now. The points that it waits for are in `waits_`.
  struct Obstacle {
    Premise::Kind kind;
    std::uint32_t place = 0;
    // It rests on the window.
    bool assumed = false;
  };

  // Returns by how many points the root is further than ever before.
  std::uint32_t push_root();
  void step();
  bool drop_far_waits(PointId point);
  void push(PointId point);
  bool can_fetch(PointId point) const {
    return !trail_.has(point) && visits_[point] == 0 && !blocked_.has(point);
  }

  // Each returns true if it has pushed a point, blocked this one, or backtracked.
  bool wait_for_edges(Frame& frame);
  bool follow_phases(Frame& frame);
  bool wait_for_sources(Frame& frame);
  bool wait_for_nogoods(Frame& frame);
  bool wait_for_guards(Frame& frame);
  bool wait_for_guard(const Trail::Guard& guard, PointId writer);
  bool wait_for_one_of_guard(std::uint32_t one_of, PointId writer);
  bool move_reader_back(PointId reader);
  bool swap_writers(CellId cell, PointId writer, PointId reader);

  bool is_met(std::uint32_t one_of) const;
  bool is_free_to_place(PointId point, int& visits_left) const;
  // Fills `near_`, and returns whether it left any source out.
  bool find_near_sources(std::uint32_t one_of, PointId point);

  void wait(PointId point, Obstacle obstacle);
  void block(PointId point, Obstacle obstacle);
  void record_conditions(PointId point, Obstacle obstacle, PointId hider);
  bool is_certain(Precedence precedence) const;
  void analyze();
  void widen_window();
  void backtrack(std::size_t size);

  const Problem& problem_;
  const Deductions& deductions_;
  Nogoods& nogoods_;
  Phases& phases_;
  Pacer pacer_;
  Counters& counters_;

  Groups<PointId, PointId> predecessors_;
  Groups<PointId, std::uint32_t> one_ofs_at_;
  Trail trail_;
  Window window_;
  BlockedPoints blocked_;
  BlockedPoints::Conflict conflict_;

  // Every required point before this one is placed.
  std::uint32_t next_root_;
  std::vector<Frame> stack_;
  // For a point on the stack, when it was pushed; else 0.
  IdVector<PointId, std::uint32_t> visits_;
  std::uint32_t clock_ = 0;
  std::vector<PointId> waits_;
  // Of the one_of() at hand, the sources that the window does not rule out.
  std::vector<PointId> near_;
  // Of each long list of sources, by its start.
  std::unordered_map<const PointId*, std::vector<PointId>> optional_sources_;
  // For each one_of() of a reader that is being moved back, its cell's writer at the time.
  std::vector<PointId> past_writers_;
  std::uint32_t furthest_root_ = 0;
  std::int64_t frontier_ = 0;
  std::int64_t allowance_ = 0;
  std::int64_t steps_per_point_ = 0;
  std::int64_t steps_left_ = 0;
  std::int64_t conflicts_here_ = 0;
};

}  // namespace isoproof::solver
