// What the user may say about a history that its file does not.
#pragma once

#include "frontend/formats/formats.h"

namespace isoproof {

// Applies --loose-values, --excerpt and --clock-skew. The readers have
// applied --initial and --timeouts-unknown.
void apply_assumptions(LoadedHistory& loaded, const ReadOptions& options);

// For each value, whether it was read although no one wrote it, or before anyone began to.
IdVector<ValueId, bool> values_from_before(const History& history);
// Only those of some keys.
IdVector<ValueId, bool> values_from_before(const History& history,
                                           const IdVector<KeyId, bool>& keys);

}  // namespace isoproof
