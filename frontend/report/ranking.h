// Findings, arranged by the strength of their levels.
#pragma once

#include <string>
#include <vector>

#include "frontend/report/report.h"

namespace isoproof {

// The standard levels that apply to the history, and `mixed` if its transactions carry levels.
std::vector<Level> survey_levels(const History& history);

// The findings with this verdict, each after those that are weaker.
std::vector<const Finding*> weakest_first(const Report& report, Verdict verdict);

// The findings that hold and follow from no other, and those that fail with no weaker one failing.
std::vector<const Finding*> strongest_holding(const Report& report);
std::vector<const Finding*> weakest_failing(const Report& report);

// Whether some finding shows that this level holds.
bool known_to_hold(const Report& report, Level level);

// One counterexample, at the weakest level for which it was found.
struct Anomaly {
  const Finding* finding;
  const Counterexample* counterexample;
  const Explanation* explanation;
};

// The distinct counterexamples of these findings, grouped by kind in the order of first appearance.
std::vector<std::vector<Anomaly>> anomalies_by_kind(const std::vector<const Finding*>& findings);

// As in "write-skew (G2-item)".
std::string anomaly_title(const Explanation& explanation);

}  // namespace isoproof
