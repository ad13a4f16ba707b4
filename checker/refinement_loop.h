// Lazy encoding, as in DPLL(T) (Nieuwenhuis, Oliveras and Tinelli, 2006): solve, add the lemmas
// that the order breaks, and solve again. Every lemma holds in every valid execution, so a
// refutation at any round is one of the guarantee.
#pragma once

#include <variant>

#include "checker/check_options.h"
#include "encodings/encoding.h"
#include "solver/solver.h"

namespace isoproof {

using Solution = std::variant<Execution, solver::Core, solver::GaveUp>;

// Solves and refines in turn, until an order needs no refinement or none is left. After a core,
// the encoding's problem is unsatisfiable by itself, lemmas included.
Resumable<Solution> solve_and_refine(Encoding& encoding, solver::MakeSolver make,
                                     solver::Setting setting, solver::Effort effort);

// The same in one go, for its lemmas. Returns whether it ended in a core. Throws Stopped.
bool refine_fully(Encoding& encoding, Engine engine, const Deadline& deadline);

}  // namespace isoproof
