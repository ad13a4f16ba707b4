// The text that Plume, PolySI and AWDIT read: r(key,value,session,txn) or w(...), one a line.
#pragma once

#include "frontend/formats/reader.h"

namespace isoproof {

bool looks_like_plume(std::string_view head);
History read_plume(Source& source);
Notes write_plume(const History& history, std::ostream& out);

}  // namespace isoproof
