// Tables with one operation a row, as exported from a log table.
#pragma once

#include "frontend/formats/reader.h"

namespace isoproof {

bool looks_like_csv(std::string_view head);
bool looks_like_tsv(std::string_view head);
// The header tells the separator.
History read_table(Source& source);
Notes write_csv(const History& history, std::ostream& out);
Notes write_tsv(const History& history, std::ostream& out);

}  // namespace isoproof
