// A counting argument, which clauses cannot make briefly: by real time, a key returns to a value
// more often than that was written.
#pragma once

#include <optional>
#include <vector>

#include "encodings/sources.h"

namespace isoproof::proving {

struct Appearance {
  // What shows another value since the appearance before. kNone for the first.
  OpId change;
  OpId read;
};

struct ReturningValue {
  std::vector<Appearance> appearances;
  // Fewer than the appearances. It may hold kInitialState.
  std::vector<TxnId> sources;
  // If the value is the initial one: a write that replaced it before the first read. Or kNone.
  OpId end_of_initial;
};

// `with_rivals` are the reads, in ascending order, whose value has more writers than are here.
std::optional<ReturningValue> find_returning_value(const Sources& sources,
                                                   const Guarantee& guarantee,
                                                   std::span<const OpId> with_rivals);

}  // namespace isoproof::proving
