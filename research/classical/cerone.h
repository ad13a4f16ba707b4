// Cerone, Bernardi and Gotsman's axioms for parallel snapshot isolation.
#pragma once

#include <optional>

#include "research/classical/scenario.h"

namespace isoproof::classical {

// The first axiom that fails with this arbitration order, which the scenario's version order must
// follow. Reads whose source is open are passed over.
std::optional<Breach> find_failed_axiom(const Versions& versions, const Scenario& scenario,
                                        std::span<const TxnId> arbitration);

// For a scenario with open choices: the visibility that every completion has, or nothing if that
// already breaks an axiom.
std::optional<Relation> cerone_precedence(const Versions& versions, const Scenario& scenario);

}  // namespace isoproof::classical
