// A key may be any JSON or text, so a query that stands in its place would pass for one.
#pragma once

#include "frontend/formats/reader.h"

namespace isoproof {

// Refuses a query that is deleted or read as if it were a key. Warns of one that is written, and of
// a pattern or a condition in SQL, since those may be keys after all.
void check_for_query_keys(const History& history, Source& source);

}  // namespace isoproof
