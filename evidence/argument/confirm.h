// Two more checks of a counterexample, beside the one that its verdict rests on: the certificate of
// a short argument, and Z3's refutation of its plain encoding.
#pragma once

#include "checker/result.h"
#include "model/sub_history.h"
#include "support/deadline.h"
#include "support/errors.h"

namespace isoproof {

// The counterexample has an execution, which has been replayed. So the kernel contradicts itself.
class Disagreement : public InternalError {
 public:
  using InternalError::InternalError;
};

// Notes those that pass. It stops looking for either at `soon`. Throws Stopped, and
// InternalError if one disagrees.
void confirm(const SubHistories& parts, const Guarantee& guarantee, Counterexample& counterexample,
             const Deadline& soon, const Deadline& deadline);

}  // namespace isoproof
