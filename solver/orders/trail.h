#pragma once

#include <span>
#include <vector>

#include "solver/orders/propagate.h"
#include "solver/solver.h"

namespace isoproof::solver {

enum class GuardId : std::uint32_t {};

// The first part of an order, which grows and shrinks at its end. Like a store that runs the
// points, it knows each cell's last writer and who still needs the cell left alone.
class Trail {
 public:
  // From when its starting point is placed until `until` is, it objects to writers of its cell.
  struct Guard {
    CellId cell;
    PointId until;
    // The place of an untouched(), or past those, of a one_of() whose source starts the guard.
    std::uint32_t constraint;
    // The guard raised on the cell before this one.
    GuardId next;
  };
  struct CellWrite {
    CellId cell;
    // What placing the writer replaced.
    PointId previous_writer;
    GuardId previous_guards;
  };

  Trail(const Problem& problem, const Deductions& deductions);

  bool has(PointId point) const { return order_.has(point); }
  const Order& order() const { return order_; }

  void place(PointId point);
  // Takes back the last point, and returns it.
  PointId pop();

  PointId last_writer(CellId cell) const { return cells_[cell].last_writer; }
  // The latest guard raised since the cell's last write. It may have lapsed.
  GuardId first_guard(CellId cell) const { return cells_[cell].first_guard; }
  const Guard& guard(GuardId id) const { return guards_.item(index(id)); }

  std::span<const CellWrite> writes_of(PointId point) const { return writes_[point]; }
  std::span<const Guard> guards_from(PointId point) const { return guards_[point]; }

 private:
  struct Cell {
    PointId last_writer = kOrigin;
    GuardId first_guard = kNone<GuardId>;
  };

  Order order_;
  IdVector<CellId, Cell> cells_;
  Groups<PointId, CellWrite> writes_;
  Groups<PointId, Guard> guards_;
};

}  // namespace isoproof::solver
