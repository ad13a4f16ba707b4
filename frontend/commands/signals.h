#pragma once

#include "support/deadline.h"

namespace isoproof {

// Returns the deadline that Ctrl-C and SIGTERM end.
Deadline handle_signals();

// From now on a closed terminal ends that deadline too, and a closed pipe is only a failed write.
void outlive_listeners();

}  // namespace isoproof
