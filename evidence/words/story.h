// Tells a proof: each step once, after those that it rests on, and each case by itself.
#pragma once

#include <optional>

#include "evidence/words/anomalies.h"
#include "evidence/words/phrases.h"

namespace isoproof::telling {

// If the whole proof is one read that is wrong in any order, returns what is wrong with it.
std::optional<Anomaly> tell_proof(Script& script, const ToldProof& told);

}  // namespace isoproof::telling
