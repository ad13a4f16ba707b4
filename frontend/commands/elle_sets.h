#pragma once

#include "frontend/commands/elle_models.h"

namespace isoproof::elle {

// Jepsen's set checkers ask only that nothing be missing in the end. So this keeps each set's last
// read, and takes a failed add for one of unknown outcome. For set-full, an earlier read still
// shows that the elements which it found had been added.
History as_set_checker_sees_it(const History& history, Model model, const Deadline& deadline);

}  // namespace isoproof::elle
