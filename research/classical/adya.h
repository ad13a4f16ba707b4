// Adya's levels, by the serialization graph and the phenomena that each proscribes.
#pragma once

#include <optional>

#include "research/classical/scenario.h"

namespace isoproof::classical {

// The first proscribed phenomenon. The version order must be settled, and follow `commits`. Reads
// whose source is open are passed over.
std::optional<Breach> find_phenomenon(Level level, const Versions& versions,
                                      const Scenario& scenario, std::span<const TxnId> commits);

// For a scenario with open choices: an order of commits that any completion can keep, or nothing
// if every completion shows a proscribed cycle.
std::optional<Relation> adya_precedence(Level level, const Versions& versions,
                                        const Scenario& scenario);

}  // namespace isoproof::classical
