// Reads an unsat core in the terms of the history.
#pragma once

#include <optional>
#include <vector>

#include "encodings/encoding.h"
#include "model/sub_history.h"
#include "solver/solver.h"

namespace isoproof {

// Where to look for a counterexample.
struct Suspects {
  // Ascending.
  std::vector<TxnId> transactions;
  // Ascending. A sub-history keeps a read only with every writer of its value.
  std::vector<OpId> operations;
  // If a read has no read state in any order. For a list, any of its elements may be why.
  OpId impossible_read = kNone<OpId>;

  // From the ids of a part to those of its whole.
  void take_to_whole(const SubHistory& part);
};

Suspects blame(const Encoding& encoding, const solver::Core& core);

// The reads of a value that is used up more often than it is written, if there is one.
std::optional<Suspects> blame_shortage(const Sources& sources, const Guarantee& guarantee,
                                       const Deadline& deadline);

}  // namespace isoproof
