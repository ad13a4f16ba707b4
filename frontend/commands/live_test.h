// One run of `isoproof test`, up to the point where its history is checked.
#pragma once

#include <optional>

#include "frontend/commands/live_run.h"
#include "model/history.h"

namespace isoproof {

struct LiveTest {
  Recording recording;
  // Unset if there is nothing to check, so that no level is said to hold.
  std::optional<History> history = std::nullopt;
  // Whether it is a success that a level holds.
  bool is_conclusive = false;
};

// Saves the history, unless `path` is empty, and tells standard error how the run went. Throws
// InputError.
LiveTest run_live_test(const LiveRun& live, const std::string& path);

}  // namespace isoproof
