#pragma once

#include <string>
#include <string_view>

#include "frontend/formats/formats.h"

namespace isoproof {

// read_history(), with the path at the front of an InputError's message.
LoadedHistory load_history(const std::string& path, const ReadOptions& options);

// The line for standard error that warns of something in the input at `path`.
std::string input_warning_line(std::string_view path, std::string_view warning);

}  // namespace isoproof
