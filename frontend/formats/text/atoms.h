// Keys and values as people type them: bare where that is clear, and else quoted as in JSON.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "frontend/formats/reader.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof {

// Empty, NULL, nil, None, or the \N of database dumps.
bool is_null_word(std::string_view word);

// An integer if `word` is how one prints, null for its usual spellings, and otherwise text. A
// number loses a sign that changes nothing.
Datum interpret_word(std::string_view word);

// The value of --initial, as it would be read if it were typed bare: true and 1.5 are words.
Datum initial_as_word(const Source& source);

// Warns if a written value is a formula such as x+1, which is taken for text.
void warn_if_formula(const Datum& key, const Datum& value, std::uint32_t line, Source& source);

// Takes the letters, digits and harmless signs here. There may be none.
std::string_view take_word(Scanner& in);

// A bare word, a string, a JSON array or object, or any JSON between backticks. `what` names it in
// errors.
Datum parse_atom(Scanner& in, KeptText& kept, std::string_view what);

// From after an opening bracket to `close`: atoms between commas or blanks. Adds to `elements`.
// `nested`, if set, says what an array or object without backticks stands for.
void parse_elements(Scanner& in, char close, KeptText& kept, std::vector<Datum>& elements,
                    const std::function<Datum(const Datum&)>& nested = {});

// The datum as parse_atom() reads it back. No spreadsheet finds a formula in it, whichever
// separator it splits at.
std::string spell_atom(const Datum& datum);
// The same for a transaction or session, where 7 and "7" do not differ.
std::string spell_name(std::string_view name);
// An atom, or a scan's query.
std::string spell_key(const History& history, OpId o);
// An atom, a list of them in brackets, or a scan's rows.
std::string spell_value(const History& history, OpId o);

}  // namespace isoproof
