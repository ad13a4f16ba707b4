// Finds the execution that a guarantee needs and a small history lacks.
#pragma once

#include <optional>

#include "encodings/encoding.h"

namespace isoproof::proving {

struct Failure {
  // Its problem is unsatisfiable by itself.
  Encoding encoding;
  // Where sessions have their own executions, a member of the one that has none. Otherwise kNone.
  TxnId tested;
};

// The guarantee is not classical. Where there is one execution and nothing to add to its problem,
// this trusts the caller that it fails. Throws Stopped.
std::optional<Failure> find_failure(const Sources& sources, const Guarantee& guarantee,
                                    const Deadline& deadline);

}  // namespace isoproof::proving
