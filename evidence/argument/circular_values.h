// Values of which none can be the first to be written, since each of their writers has to read one
// of them before. That is the ordering principle, whose proofs by cases grow fast, while
// running what can run shows it in a few passes.
#pragma once

#include <optional>
#include <vector>

#include "encodings/sources.h"

namespace isoproof::proving {

struct CircularValues {
  struct Value {
    // A read of it. That of the first value is by a committed transaction.
    OpId read;
    std::vector<TxnId> writers;
    // For each writer, the read that holds it up: its own, or an earlier one of its session.
    std::vector<OpId> waits;
  };
  std::vector<Value> values;
};

// Throws Stopped.
std::optional<CircularValues> find_circular_values(const Sources& sources,
                                                   const Guarantee& guarantee,
                                                   const Deadline& deadline);

}  // namespace isoproof::proving
