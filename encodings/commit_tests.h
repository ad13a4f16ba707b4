// The paper's commit tests, as constraints on one transaction at a time.
#pragma once

#include "encodings/read_states.h"

namespace isoproof {

// Encodes the demands that do not speak of sessions. Returns, for each transaction that needs a
// complete state, the point of that state.
IdVector<TxnId, PointId> encode_commit_tests(Encoding& encoding, ReadEncoder& reads,
                                             const Deadline& deadline);

}  // namespace isoproof
