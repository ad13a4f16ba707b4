// Levels that nobody asked for, but whose evidence may settle one that somebody did.
#pragma once

#include <vector>

#include "encodings/sources.h"
#include "model/level.h"

namespace isoproof {

// How many of the standard levels it serves.
std::ptrdiff_t strength_of(const Guarantee& guarantee);

// What a witness of the guarantee shows as well. Real time puts a session in order if each of its
// transactions ended before the next began, as is usual.
Guarantee as_witnessed(const Guarantee& guarantee, const History& history);

// They leave the search less room to go wrong, and real stores often keep them.
std::vector<Guarantee> stronger_helpers(const Guarantee& guarantee, const Sources& sources);

// Their violations are plain to see where those of a stronger level are buried in choices.
std::vector<Guarantee> weaker_helpers(const Guarantee& guarantee);

// False for the levels that are decided as quickly as a serial execution is guessed.
bool is_costly(const Guarantee& guarantee);

}  // namespace isoproof
