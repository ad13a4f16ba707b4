// A violation rests on the search until one of two checks has confirmed it: the certificate of its
// argument is checked against the history, and Z3 refutes its plain encoding.
#pragma once

#include "checker/result.h"
#include "model/sub_history.h"
#include "support/deadline.h"

namespace isoproof {

// Tries both, each for a bounded time, and returns whether one passed. Throws InternalError if one
// disagrees with the search.
bool confirm(const SubHistories& parts, const Guarantee& guarantee, Counterexample& counterexample,
             const Deadline& deadline);

// Whether plain Z3 finds that the sub-history of these transactions and operations violates the
// guarantee. It first tries without their rivals. Throws Stopped.
bool z3_refutes(const SubHistories& parts, const Guarantee& guarantee,
                std::span<const TxnId> transactions, std::span<const OpId> operations,
                const Deadline& deadline);

}  // namespace isoproof
