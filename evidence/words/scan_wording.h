// Queries, inserts and sets, as people speak of them.
#pragma once

#include "evidence/words/wording.h"

namespace isoproof {

// As in "room1/", "keys 1 to 9 for values from 100 up" or "all keys (the first 5)".
std::string show(const Query& query, Length length = Length::abridged);

// Whether the history is one of sets: every scan takes a whole table, and every row is `true`.
bool is_about_sets(const History& history);

// Whether the write is the only one that gives its key a row.
bool is_only_insert(const History& history, OpId write);

}  // namespace isoproof
