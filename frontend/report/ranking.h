// Findings, arranged by the strength of their levels.
#pragma once

#include <string>
#include <vector>

#include "frontend/report/report.h"

namespace isoproof {

// The standard levels that apply to the history, and `mixed` if its transactions carry levels.
std::vector<Level> survey_levels(const History& history);

// Whether it is one of a survey's further levels. Where they hold or fail, the functions below
// leave them out.
bool is_in_between(const Report& report, const Finding& finding);
// Of those, the ones whose verdict follows from no other.
std::vector<const Finding*> news_in_between(const Report& report, Verdict verdict);

// All of them, in the order of the report.
std::vector<const Finding*> with_verdict(const Report& report, Verdict verdict);

// The findings with this verdict, each after those that are weaker.
std::vector<const Finding*> weakest_first(const Report& report, Verdict verdict);

// The findings that hold and follow from no other, and those that fail with no weaker one failing.
std::vector<const Finding*> strongest_holding(const Report& report);
std::vector<const Finding*> weakest_failing(const Report& report);

// The violated finding whose counterexample has the fewest culprits, and of those the weakest. Null
// if there is none.
const Finding* simplest_failing(const Report& report);

// The violated findings that this one's counterexample is known to refute, the weakest first.
std::vector<const Finding*> refuted_with(const Report& report, const Finding& finding);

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
