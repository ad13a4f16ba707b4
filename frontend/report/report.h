// Everything that is known about one history, as each form of output takes it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "encodings/result.h"
#include "frontend/explain/explanation.h"

namespace isoproof {

struct Finding {
  Result result;
  // One for each of the result's counterexamples.
  std::vector<Explanation> explanations;
};

struct Report {
  // The path as the user gave it.
  std::string source;
  std::shared_ptr<const History> history;
  // True if the user named no level.
  bool survey = false;
  std::vector<Finding> findings;
};

}  // namespace isoproof
