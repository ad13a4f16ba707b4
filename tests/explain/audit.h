// Checks of a proof and of its telling, which share no logic with the code that makes them. Each
// returns the first thing that is wrong, or an empty string.
#pragma once

#include <string>

#include "evidence/argument/proof.h"
#include "evidence/words/explanation.h"

namespace isoproof::tests {

// Every step follows from its clause and from earlier steps, within its own cases.
std::string audit_proof(const proving::Clauses& clauses, const proving::Proof& proof);

// Ids are valid and belong to the counterexample, arrows and quotations are true of the history,
// cases nest properly, and the last sentence is a contradiction. Names, keys and values must be
// short single words.
std::string audit_explanation(const History& history, const Counterexample& counterexample,
                              const Explanation& explanation);

// Of the guarantee's first counterexample. It must be violated.
Explanation explanation_of(const History& history, const Guarantee& guarantee);

// One line a sentence.
std::string text_of(const Explanation& explanation);

}  // namespace isoproof::tests
