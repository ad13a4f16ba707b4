// Arguments about a value that was written many times. They need no search for a proof.
#pragma once

#include "checker/hints/counting.h"
#include "evidence/argument/circular_values.h"
#include "evidence/argument/returning_value.h"
#include "evidence/words/anomalies.h"
#include "evidence/words/script.h"

namespace isoproof::telling {

// For each read that has rivals, says why it saw none of them.
void tell_rivals(Script& script);

// The whole argument, where real time leaves the read no source. Returns its name.
Anomaly tell_sourceless_read(Script& script, const Guarantee& guarantee, OpId read);

// The whole argument.
void tell_returning_value(Script& script, const Guarantee& guarantee,
                          const proving::ReturningValue& returning_value);

// The whole argument. Returns its name.
Anomaly tell_circular_values(Script& script, const Guarantee& guarantee,
                             const proving::CircularValues& circular_values);

void tell_shortage(Script& script, const Guarantee& guarantee, const proving::Shortage& shortage);

}  // namespace isoproof::telling
