// Symmetry breaking (Crawford et al., 1996). Transactions of unknown outcome that do the same are
// interchangeable once they have begun: if an execution has k of them, the k that began first can
// take their places, in that order. So each may wait for the one that began before it, and a
// refutation need not go through every permutation.
#pragma once

#include "encodings/encoding.h"

namespace isoproof {

// It keeps the problem satisfiable if it was. It does nothing where sessions tell them apart.
void break_symmetries(Encoding& encoding, const Guarantee& guarantee);

}  // namespace isoproof
