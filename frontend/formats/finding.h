// Which histories a folder holds. formats.h declares find_histories().
#pragma once

#include <optional>
#include <string>

#include "frontend/formats/formats.h"

namespace isoproof {

// The name of the file that best tells the history of a Jepsen run's folder, if it is one. A run
// that crashed has only its log, or even only its binary store. For one of etcd's reports, it is
// a file whose refusal stands for the whole.
std::optional<std::string> find_run_file(const std::string& folder);

// Warns of the histories in a run's folder beside the one `chosen`.
void warn_of_skipped(const std::string& folder, const std::string& chosen, LoadedHistory& loaded);

}  // namespace isoproof
