#pragma once

#include <string>

#include "model/history.h"

namespace isoproof {

// Sixteen hexadecimal digits that change with anything a verdict depends on, and not with the
// file's layout or compression. It catches mix-ups, and is no defence against forgery.
std::string fingerprint(const History& history);

}  // namespace isoproof
