#pragma once

#include <optional>

#include "checker/question.h"

namespace isoproof {

// The weakest level below a violated one that is soon found violated too. It tries the
// members of the counterexample, and then gives `seconds` to the rest of the history.
std::optional<Result> find_weaker_violation(const Subject& subject, const Guarantee& violated,
                                            const std::vector<TxnId>& members,
                                            const CheckOptions& options, double seconds);

}  // namespace isoproof
