#pragma once

#include <string>

#include "frontend/formats/formats.h"

namespace isoproof {

// read_history(), with the path at the front of an InputError's message.
LoadedHistory load_history(const std::string& path, const ReadOptions& options);

}  // namespace isoproof
