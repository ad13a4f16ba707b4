// Lazy encoding, as in DPLL(T) (Nieuwenhuis, Oliveras and Tinelli, 2006): solve, add the lemmas
// that the order breaks, and solve again. Every lemma holds in every valid execution, so a
// refutation at any round is one of the guarantee.
#pragma once

#include <variant>

#include "checker/check_options.h"
#include "checker/result.h"
#include "encodings/encoding.h"
#include "solver/solver.h"

namespace isoproof {

using Solution = std::variant<Execution, solver::Core, solver::GaveUp>;

// Solves and refines in turn, until an order needs no refinement or none is left. After a core,
// the encoding's problem is unsatisfiable by itself, lemmas included.
Solution solve_and_refine(Encoding& encoding, const CheckOptions& options, solver::Effort effort,
                          Statistics& statistics);

}  // namespace isoproof
