#include "frontend/commands/command.h"

#include <algorithm>

namespace isoproof {
namespace {

std::vector<Command>& registry() {
  static std::vector<Command> registered;
  return registered;
}

}  // namespace

Registration::Registration(const Command& command) {
  registry().insert(std::ranges::upper_bound(registry(), command.name, {}, &Command::name),
                    command);
}

std::span<const Command> commands() { return registry(); }

}  // namespace isoproof
