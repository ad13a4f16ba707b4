#pragma once

#include <optional>

#include "model/replay/demands.h"
#include "model/replay/fault.h"

namespace isoproof::replaying {

// Looks for choices, for the reads that have none, under which every test passes, and leaves them
// in the timeline. If there are none, it returns a fault of the choices that it leaves.
std::optional<Fault> pass_with_some_choice(Timeline& timeline, const Demands& demands,
                                           const Deadline& deadline);

}  // namespace isoproof::replaying
