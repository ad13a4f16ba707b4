#include "frontend/commands/loading.h"

#include <fmt/core.h>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof {

LoadedHistory load_history(const std::string& path, const ReadOptions& options) {
  try {
    return read_history(path, options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(path), error.what()));
  }
}

std::string input_warning_line(std::string_view path, std::string_view warning) {
  return fmt::format("isoproof: {}: warning: {}\n", printable(path), warning);
}

}  // namespace isoproof
