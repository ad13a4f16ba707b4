// The outcomes of many histories.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "frontend/report/outcome.h"
#include "frontend/report/terminal.h"

namespace isoproof {

// One line: the worst verdict, the history, and the levels that do not hold.
std::string outcome_line(const Outcome& outcome, const Terminal& terminal);

// The counts by level and by anomaly, and the histories that gave no verdict.
std::string campaign_summary(std::span<const Outcome> outcomes, const Terminal& terminal);

// A test suite for each history, with a test case for each level.
std::string to_junit(std::span<const Outcome> outcomes);

// One outcome for each history, in the order of first appearance. A verdict replaces an error or an
// "unknown" from another attempt, and verdicts that contradict each other become an error.
std::vector<Outcome> merged(std::vector<Outcome> outcomes);

}  // namespace isoproof
