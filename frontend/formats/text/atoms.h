// Keys and values as people type them: bare where that is clear, and else quoted as in JSON.
#pragma once

#include <string_view>
#include <vector>

#include "frontend/formats/text/scanner.h"

namespace isoproof {

// Empty, NULL, nil, None, or the \N of database dumps.
bool is_null_word(std::string_view word);

// An integer if `word` is how one prints, null for its usual spellings, and otherwise text.
Datum interpret_word(std::string_view word);

// Takes the letters, digits and harmless signs here. There may be none.
std::string_view take_word(Scanner& in);

// A bare word or a string. `what` names it in errors.
Datum parse_atom(Scanner& in, KeptText& kept, std::string_view what);

// From after an opening bracket to `close`: atoms between commas or blanks. Adds to `elements`.
void parse_elements(Scanner& in, char close, KeptText& kept, std::vector<Datum>& elements);

// The datum as parse_atom() reads it back. Bare text starts with a letter, so no spreadsheet takes
// it for a formula.
std::string spell_atom(const Datum& datum);
// The same for a transaction or session, where 7 and "7" do not differ.
std::string spell_name(std::string_view name);
// An atom, or a list of them in brackets.
std::string spell_value(const History& history, const Operation& op);

}  // namespace isoproof
