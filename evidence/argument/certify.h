#pragma once

#include "evidence/argument/reasoning.h"
#include "kernel/certificate.h"

namespace isoproof::proving {

// With the ids of the whole history. Unset if the reasoning has no argument.
std::optional<Certificate> certify(const Reasoning& reasoning);

// The groups that real time rules out. The others are no sources by definition.
std::vector<Certificate::Rivals> rivals_in_time(const Focus& focus);

}  // namespace isoproof::proving
