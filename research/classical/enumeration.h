// The search for a scenario that a classical definition accepts.
#pragma once

#include <optional>

#include "model/execution.h"
#include "research/classical/scenario.h"
#include "support/deadline.h"

namespace isoproof::classical {

// Over all outcomes, sources and version orders.
std::optional<Execution> search_executions(const Versions& versions, Level level,
                                           const Deadline& deadline);

// Over the sources that the execution leaves open. Its order and its choices must be well formed.
// If none will do, the result is what goes wrong with the likeliest.
std::optional<Breach> search_sources(const Versions& versions, Level level,
                                     const Execution& execution, const Deadline& deadline);

}  // namespace isoproof::classical
