#pragma once

#include <cstdint>

#include "frontend/commands/options.h"

namespace isoproof {

// Makes allocation fail past this many bytes, so that running out of memory is an exception and not
// a kill. 0 stands for what the machine, or its container, has.
void cap_memory(std::uint64_t bytes);

// Keeps a lack of memory from ending the process with a signal, where no exception can report it.
void prepare_for_scarce_memory();

// --max-memory.
void add_memory_flag(Options& options, std::uint64_t& bytes);

}  // namespace isoproof
