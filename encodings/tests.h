#pragma once

#include "encodings/encoding.h"
#include "encodings/reads.h"

namespace isoproof {

// Turns every transaction's demands into constraints, but for list orders and visibility.
void encode_tests(Encoding& encoding, ReadEncoder& reads, bool mixed, const Deadline& deadline);

}  // namespace isoproof
