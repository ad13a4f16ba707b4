// A problem seen one cell at a time: the cell's reads and writes, ordered only by their bounds.
// That asks less than the problem does, so it can refute it. Where no point touches two cells, the
// cells' orders also fit together, since linearizability is local (Herlihy and Wing, 1990).
#pragma once

#include <optional>

#include "solver/orders/cell_sweep.h"
#include "solver/orders/phases.h"
#include "solver/solver.h"
#include "support/groups.h"

namespace isoproof::solver {

class SingleCells {
 public:
  // The problem has bounds.
  explicit SingleCells(const Problem& problem);

  // Tries each cell that is not yet ordered, with at most `width` states. It leaves in `phases` the
  // orders of the cells that stand alone.
  std::optional<Core> solve(std::size_t width, Phases& phases, const Deadline& deadline);

 private:
  struct Cell {
    std::vector<Access> accesses;
    ContentId initial = kNone<ContentId>;
    bool stands_alone = true;
    bool is_ordered = false;
    // To try next. Where optional writers abound, a few states find an order and many are slow.
    std::size_t width = 8;
  };

  static Core core_of(const Cell& cell, std::span<const std::size_t> turning_points,
                      std::size_t width, const Deadline& deadline);

  IdVector<CellId, Cell> cells_;
  // To the cells that do not stand alone.
  std::size_t shared_accesses_ = 0;
};

}  // namespace isoproof::solver
