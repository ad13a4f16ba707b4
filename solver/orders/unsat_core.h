#pragma once

#include "solver/orders/nogoods.h"
#include "solver/orders/propagate.h"
#include "solver/solver.h"

namespace isoproof::solver {

// Follows the premises of the empty nogood back to the problem's constraints. Each path in the
// argument is replaced by the one with the fewest edges outside chains.
Core unsat_core(const Problem& problem, const Deductions& deductions, const Nogoods& nogoods,
                const Deadline& deadline);
// The same for an argument that rests on these, none of which is a nogood.
Core unsat_core(const Problem& problem, const Deductions& deductions,
                std::span<const Premise> premises, const Deadline& deadline);

}  // namespace isoproof::solver
