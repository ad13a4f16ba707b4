// Transactions that read a value and overwrite it each use up one write of that value, as those
// that acquire a lock use up a release. Here they outnumber the writes. Clauses would take
// exponentially many steps to count that.
#pragma once

#include "encodings/sources.h"
#include "model/level.h"

namespace isoproof::proving {

struct Shortage {
  // Of one value, by different committed transactions. Ascending.
  std::vector<OpId> reads;
  // The writers that real time puts neither before nor after all of those.
  std::vector<TxnId> writers;
  // Whether the initial state or earlier writers may have left the value, which serves one read.
  bool has_leftover = false;
};

// One within a short stretch of time, if the guarantee heeds time.
std::optional<Shortage> find_shortage(const Sources& sources, const Guarantee& guarantee,
                                      const Deadline& deadline);

}  // namespace isoproof::proving
