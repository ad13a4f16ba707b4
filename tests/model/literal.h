#pragma once

#include <optional>
#include <vector>

#include "model/history.h"
#include "model/level.h"

namespace isoproof::tests {

// The tests of docs/levels.md word for word, with no thought for speed: it writes out every state,
// and tries every combination of choices. Only `session` is tested, if there is one.
bool passes_literally(const History& history, const Guarantee& guarantee,
                      const std::vector<TxnId>& order, std::optional<SessionId> session);

}  // namespace isoproof::tests
