// An insert is read as a write. That it succeeded also says that its key had no row, which is lost.
#pragma once

#include <vector>

#include "frontend/formats/reader.h"

namespace isoproof {

struct Insert {
  TxnId transaction;
  KeyId key;
};

// Warns if a committed insert seems to have met a row, since reading it as a write hides that.
void warn_of_inserts(const History& history, std::span<const Insert> inserts, Source& source);

}  // namespace isoproof
