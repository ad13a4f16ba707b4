// Counts a counterexample's rivals in a few lines, however many reads have some.
#pragma once

#include <string>
#include <vector>

#include "evidence/words/explanation.h"

namespace isoproof::picture {

struct RivalTally {
  // As in "466 writers of 3". A writer counts once, though it be the rival of several reads.
  std::string writers;
  RivalGroup::Reason reason;
  // Ascending. The transactions whose reads they cannot explain.
  std::vector<TxnId> readers;
};

// One for each value and reason. Where those are many, one for each reason.
std::vector<RivalTally> tally_rivals(const History& history, const Explanation& explanation);

}  // namespace isoproof::picture
