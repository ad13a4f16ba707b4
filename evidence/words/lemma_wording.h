// Tells the clauses that say what a transaction must see, because it depends on the writer. Their
// support must have been told.
#pragma once

#include "evidence/words/phrases.h"

namespace isoproof::telling {

// The conclusion puts the writer before the source of the read.
void tell_lemma(Script& script, const ToldProof& told, const Clause& clause, Precedence conclusion);

// All premises hold, so this ends the case.
void tell_broken_lemma(Script& script, const ToldProof& told, const Clause& clause);

}  // namespace isoproof::telling
