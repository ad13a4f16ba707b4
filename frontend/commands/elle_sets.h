// Jepsen's set checkers, `set` and `set-full`.
#pragma once

#include "frontend/commands/elle_models.h"

namespace isoproof::elle {

// They ask only that nothing be missing in the end. So this keeps each set's last read, and takes a
// failed add for one of unknown outcome. For set-full, an earlier read still shows that the
// elements which it found had been added.
History as_set_checker_sees_it(const History& history, Model model, const Deadline& deadline);

// What the last reads of such a history leave open, though they show no loss. Each is a message, or
// empty.
struct SetDoubts {
  std::string of_whole_set;
  std::string of_adds;
};
SetDoubts doubts_about_sets(const History& recast, Model model);

}  // namespace isoproof::elle
