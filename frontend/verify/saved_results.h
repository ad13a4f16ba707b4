// Reads back what `check --json` wrote. Only the fields that scripts may rely on are required.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/report/outcome.h"

namespace isoproof {

// One JSON value of a file of results.
struct SavedResult {
  std::size_t line = 0;
  // Unset if it is no result, and `fault` then says why.
  std::optional<Outcome> outcome;
  std::string fault;
  bool is_json = true;
};

// Takes what `check --json` prints, a line each or spread over lines. "-" is standard input. Throws
// InputError only if the file cannot be read.
std::vector<SavedResult> read_results(const std::string& path, const Deadline& deadline);

// All of a file, or of standard input for "-", without a byte-order mark. Throws InputError.
std::string read_file(const std::string& path, const Deadline& deadline);

// The lines that are not blank, without their line ends.
std::vector<std::string> lines_of(std::string_view text);

}  // namespace isoproof
