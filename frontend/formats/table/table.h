// Tables with one operation a row: as exported from a log table, or as JSON with one a line.
#pragma once

#include "frontend/formats/reader.h"

namespace isoproof {

bool looks_like_csv(std::string_view head);
bool looks_like_tsv(std::string_view head);
// With the names that --columns gives.
bool has_header(std::string_view head, const ReadOptions& options);
// Whether it is laid out as a table, whatever its columns are called.
bool looks_like_any_table(std::string_view head);
bool looks_like_json_rows(std::string_view head);

// The header tells the separator.
History read_table(Source& source);
History read_json_rows(Source& source);

Notes write_csv(const History& history, std::ostream& out);
Notes write_tsv(const History& history, std::ostream& out);
Notes write_json_rows(const History& history, std::ostream& out);

// Adds the pairs of "key=Account,value=Balance" to options.columns. Throws InputError.
void add_column_names(std::string_view list, ReadOptions& options);

}  // namespace isoproof
