// Decides several levels so that none starves another.
//
// The strongest go first, one after another, since their witnesses serve the rest. Whenever the
// latest has run for longer than an easy level takes, it goes on in its own thread, and the weakest
// level that is still waiting starts beside it. A level that another's evidence settles is stopped.
// So each gets at least its share of the cores, and no work is done twice.
#pragma once

#include <span>
#include <vector>

#include "checker/check_options.h"
#include "model/sub_history.h"

namespace isoproof {

std::vector<Result> survey(const SubHistories& parts, std::span<const Guarantee> guarantees,
                           const CheckOptions& options);

}  // namespace isoproof
