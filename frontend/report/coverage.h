// How much a history can show. A level that holds for one that shows nothing is no comfort.
#pragma once

#include <string>

#include "model/history.h"

namespace isoproof {

// Of the committed transactions.
struct Coverage {
  std::uint64_t committed = 0;
  std::uint64_t reads = 0;
  // Those that returned what another transaction wrote, and the initial state does not explain.
  std::uint64_t reads_of_others = 0;
};

Coverage coverage_of(const History& history);

// As in "120 committed transactions; 300 of their 400 reads saw another transaction's write".
std::string describe(const Coverage& coverage);

// Empty unless nothing was tested.
std::string emptiness_warning(const Coverage& coverage);

}  // namespace isoproof
