// A read of a repeated value may have dozens of possible sources that fail for one reason. They are
// told together.
#pragma once

#include <vector>

#include "evidence/words/phrases.h"

namespace isoproof::telling {

// Sources that real time or session order ties to one `pivot`: they follow it and it follows the
// read, or they precede it and it precedes an overwrite that precedes the read.
struct TiedSources {
  // The clause that rules out the first source.
  const Clause* example;
  // real_time or session_order.
  Rule tie;
  TxnId pivot;
  // What the sources have in common: between the pivot and the read or the overwrite, and from the
  // overwrite to the read.
  Chain beyond_pivot;
  Chain overwrite_to_read;
  // For each source, the step that rules it out and the one that ties it to the pivot.
  std::vector<StepId> exclusions = {};
  std::vector<StepId> ties = {};
};

// Groups the steps that rule out the options of a choice. Not every step finds a group.
std::vector<TiedSources> find_tied_sources(const ToldProof& told, const Inference& choice);

// The group's two chains must have been told.
void tell_tied_sources(Script& script, const ToldProof& told, const TiedSources& group);

}  // namespace isoproof::telling
