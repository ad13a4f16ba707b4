// `isoproof test --isolation all`: a run at each of the database's isolations, and what each kept.
#pragma once

#include "frontend/commands/check_run.h"
#include "frontend/commands/live_run.h"

namespace isoproof {

// Unless `path` is empty, each history is saved there, with its isolation before the extension.
ExitCode test_every_isolation(LiveRun& live, const std::string& path,
                              const CheckSettings& settings);

}  // namespace isoproof
