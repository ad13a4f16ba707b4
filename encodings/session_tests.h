// The paper's session tests, and the parts of commit tests that speak of a session's past.
#pragma once

#include "encodings/read_states.h"

namespace isoproof {

// `states` is what encode_commit_tests() returned.
void encode_session_tests(Encoding& encoding, ReadEncoder& reads,
                          const IdVector<TxnId, PointId>& states, bool mixed,
                          const Deadline& deadline);

}  // namespace isoproof
