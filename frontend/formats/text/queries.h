// A scan's query and rows: in JSON, or as people type them, as in `from=1 to=9` and `{2=x 7=y}`.
// Rows are a key and a value in turn. The parsers refuse what they do not know, since a condition
// that is passed over would change the verdict.
#pragma once

#include <functional>

#include "frontend/formats/text/json_scanner.h"
#include "model/history.h"

namespace isoproof {

bool is_query_field(std::string_view name);

// The key itself, if it names no table. The result may borrow from `buffer`.
Datum without_table(const Datum& key, std::string& buffer);

Query parse_json_query(JsonScanner& json);
void parse_json_rows(JsonScanner& json, std::vector<Datum>& rows);

// These two also take the JSON. `nested` is as for parse_elements().
Query parse_query(Scanner& in, KeptText& kept);
void parse_rows(Scanner& in, KeptText& kept, std::vector<Datum>& rows,
                const std::function<Datum(const Datum&)>& nested = {});

std::string spell_query(const Query& query);
std::string spell_rows(const History& history, OpId scan);

// Of surplus rows, and of a scan that would have other rows if text were compared as a number.
std::vector<std::string> scan_warnings(const History& history);

}  // namespace isoproof
