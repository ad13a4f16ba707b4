#pragma once

#include <string>
#include <string_view>

#include "frontend/commands/options.h"
#include "frontend/formats/formats.h"

namespace isoproof {

// read_history(), with the path at the front of an InputError's message.
LoadedHistory load_history(const std::string& path, const ReadOptions& options);

// The flags for reading that bear on a Jepsen history.
void add_jepsen_reading_flags(Options& options, ReadOptions& reading);
// Those, --format and --columns.
void add_reading_flags(Options& options, ReadOptions& reading);
void add_strict_flag(Options& options, ReadOptions& reading);

// The line for standard error that warns of something in the input at `path`.
std::string input_warning_line(std::string_view path, std::string_view warning);

}  // namespace isoproof
