// Follows a contradiction back to the problem's constraints, and writes each step to a log. While
// it searches, the solver notes only that some path leads from one point to another. The path is
// found here, with the fewest edges outside chains, so that the core is small.
#pragma once

#include "solver/orders/nogoods.h"
#include "solver/orders/propagate.h"
#include "solver/refutation_log.h"
#include "solver/solver.h"

namespace isoproof::solver {

// From the empty nogood. For an excerpt, `originals` are its points in the whole problem, which the
// log and the core then speak of.
Core derive(const Problem& problem, const Deductions& deductions, const Nogoods& nogoods,
            RefutationLog& log, const Deadline& deadline, std::span<const PointId> originals = {});

// From premises of which none is a nogood. That is a refutation only if it is one cycle through a
// required point, and otherwise just gives their core.
Core derive(const Problem& problem, const Deductions& deductions, std::span<const Premise> premises,
            RefutationLog& log, const Deadline& deadline);

}  // namespace isoproof::solver
