#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/formats/input/bytes.h"

namespace isoproof {

// For JSON that is one object around an array of records: that array, on the same lines, after the
// object's "initial" if it has one. Nothing for other text. Adds a warning for each other field.
std::optional<Bytes> without_wrapper(std::string_view text, std::vector<std::string>& warnings);

}  // namespace isoproof
