// Histories as textbooks print them: r1(x,0) w2(x,1) c1 a2, or a line for each transaction.
#pragma once

#include "frontend/formats/reader.h"

namespace isoproof {

bool looks_like_notation(std::string_view head);
History read_notation(Source& source);
Notes write_notation(const History& history, std::ostream& out);

}  // namespace isoproof
