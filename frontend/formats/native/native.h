// The native format: JSON Lines, one transaction a line.
#pragma once

#include "frontend/formats/reader.h"

namespace isoproof {

bool looks_like_native(std::string_view head);
History read_native(Source& source);
Notes write_native(const History& history, std::ostream& out);

}  // namespace isoproof
