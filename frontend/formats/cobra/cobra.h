// Cobra's folders: one binary log for each session.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "frontend/formats/reader.h"

namespace isoproof {

// The writer that a read of a key's first value names.
inline constexpr std::uint64_t kCobraInitialWriter = 0xbebeebee;

bool looks_like_cobra_log(std::string_view head);
// The names of the folder's *.log files, in natural order.
std::vector<std::string> cobra_logs(const std::string& folder);
LoadedHistory read_cobra_folder(const std::string& folder, const ReadOptions& options);
// A history of one session.
History read_cobra_log(Source& source);

Notes write_cobra_folder(const History& history, const std::string& folder);

}  // namespace isoproof
