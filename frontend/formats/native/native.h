// The native format: JSON Lines, one transaction a line.
#pragma once

#include "frontend/formats/reader.h"

namespace isoproof {

bool looks_like_native(std::string_view head);
History read_native(Source& source);
class JsonWriter;
// The line of the initial state, if one is needed.
void write_initial_line(const History& history, JsonWriter& json);
// The fields of a transaction other than its id and operations.
void write_details(const History& history, TxnId t, JsonWriter& json);
// Its key, or a scan's query.
void write_key(const History& history, OpId o, JsonWriter& json);
// What it read or wrote, or a scan's rows.
void write_value(const History& history, OpId o, JsonWriter& json);
Notes write_native(const History& history, std::ostream& out);

}  // namespace isoproof
