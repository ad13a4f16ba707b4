// A subcommand is one file that defines one Registration.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "support/deadline.h"

namespace isoproof {

enum class ExitCode : int { success = 0, violated = 1, bad_input = 2, undecided = 3 };

// The words after the command's name.
using Arguments = std::vector<std::string>;

struct Command {
  std::string_view name;
  // One line for `isoproof --help`.
  std::string_view summary;
  // Handles its own --help. main() turns an InputError or a usage error into a message and exit 2.
  // Its deadlines are made from `interruption`, which expires on Ctrl-C.
  ExitCode (*run)(const Arguments&, const Deadline& interruption);
};

struct Registration {
  explicit Registration(const Command& command);
};

std::span<const Command> commands();

}  // namespace isoproof
