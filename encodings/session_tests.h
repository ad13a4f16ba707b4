// The paper's session tests, and the parts of commit tests that speak of a session's past.
#pragma once

#include "encodings/read_states.h"

namespace isoproof {

// `states` is what encode_commit_tests() returned.
void encode_session_tests(Encoding& encoding, ReadEncoder& reads,
                          const IdVector<TxnId, PointId>& states, bool mixed,
                          const Deadline& deadline);

// The read of `writer`'s write, earlier in t's session, for which t has to follow `writer`.
// `condition` is the commit of its transaction if that is optional, and otherwise the origin.
OpId find_earlier_read(const Encoding& encoding, TxnId t, TxnId writer, PointId condition);

}  // namespace isoproof
