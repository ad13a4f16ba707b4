// Everything that is known about one history, as each form of output takes it.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "checker/result.h"
#include "evidence/words/explanation.h"
#include "frontend/formats/formats.h"
#include "frontend/report/coverage.h"

namespace isoproof {

// The reason of an "unknown" in a report that is made while the check goes on.
inline constexpr std::string_view kStillChecking = "still checking";

struct Finding {
  Result result;
  // One for each of the result's counterexamples.
  std::vector<Explanation> explanations;
  double explain_seconds = 0;
  // For Result::weaker.
  std::optional<Explanation> weaker = std::nullopt;
};

struct Report {
  // The path as the user gave it.
  std::string source;
  // Null if it could not be read, or reading was cut short.
  std::shared_ptr<const History> history;
  // True if the user named no level.
  bool survey = false;
  std::vector<Finding> findings;
  std::string format;
  std::vector<std::string> warnings;
  // Why the input is bad. There are no findings then.
  std::string error;
  double read_seconds = 0;
  double total_seconds = 0;
  // For putting the report into its forms. It leaves a moment beyond the timeout.
  Deadline deadline = {};
  Circumstances circumstances = {};
  // Set if some level holds.
  std::optional<Coverage> coverage = std::nullopt;
  // Empty unless it was asked for in advance.
  std::string fingerprint = {};
  // For the violations.
  std::vector<std::string> likely_causes = {};
};

}  // namespace isoproof
