#pragma once

#include <optional>

#include "checker/question.h"

namespace isoproof {

// The weakest level below a violated one that is soon found violated too. It tries the
// counterexample, and then gives `seconds` to the rest of the history.
std::optional<Result> find_weaker_violation(const Subject& subject, const Result& violated,
                                            const CheckOptions& options, double seconds);

}  // namespace isoproof
