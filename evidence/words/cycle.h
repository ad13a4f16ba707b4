// The cycle of dependencies in which a proof ends.
#pragma once

#include <string>
#include <vector>

#include "evidence/words/phrases.h"

namespace isoproof::telling {

struct Cycle {
  // Empty if the proof ends in another way. If there is a missed write, the last arrow is one.
  std::vector<Arrow> arrows;
  // A letter for each arrow: r for write-read, w for write-write, m for a missed write
  // (read-write), s for session order and t for real time.
  std::string shape;
  // Whether every arrow can be read off the history, so that none is an inference from the level.
  bool observed = true;
};

Cycle find_cycle(const ToldProof& told);

// Adya's classes, with Elle's G-nonadjacent. Each takes a stronger level to forbid than the last.
enum class CycleClass : std::uint8_t { g0, g1c, g_single, g_nonadjacent, g2_item };

// A proof rules out each alternative by a cycle that it would close. This is the last class among
// those, so however the writes are ordered, there is a cycle of that class or an earlier one.
CycleClass class_of_cycles(const ToldProof& told);

}  // namespace isoproof::telling
