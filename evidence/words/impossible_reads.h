// Reads that are wrong in any order.
#pragma once

#include <string>

#include "encodings/encoding.h"
#include "evidence/words/anomalies.h"
#include "evidence/words/script.h"

namespace isoproof::telling {

struct Fault {
  Anomaly anomaly;
  // What cannot be, as the start of a sentence.
  std::string absurdity;
};

// Tells the evidence against a read that has no read state. At read-uncommitted, which is
// `lenient`, only the order of the committed elements of a list counts.
Fault tell_impossible_read(Script& script, OpId read, bool lenient);

// Tells how the list differs from another that had to be explained.
Fault tell_incompatible_lists(Script& script, const Encoding& encoding, OpId read);

}  // namespace isoproof::telling
