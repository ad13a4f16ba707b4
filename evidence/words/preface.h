// What a reader needs before the argument starts: the rules that it uses, and which transactions
// count as committed.
#pragma once

#include "evidence/words/phrases.h"

namespace isoproof::telling {

// Puts these sentences before those of the proof, which must have been told. `tested` is a member
// of the session that has no execution, or kNone if one execution serves all.
void add_preface(Script& script, const ToldProof& told, const Guarantee& guarantee, TxnId tested);

}  // namespace isoproof::telling
