#include "frontend/report/outcome.h"

#include <algorithm>

#include "frontend/report/ranking.h"
#include "frontend/report/vocabulary.h"

namespace isoproof {
namespace {

Claim claim_of(const Report& report, const Finding& finding) {
  const Result& result = finding.result;
  Claim claim{result.guarantee.name(), result.verdict, result.guarantee.single_execution,
              result.reason};
  for (std::size_t i = 0; i < finding.explanations.size(); ++i) {
    NamedCounterexample& named = claim.counterexamples.emplace_back();
    named.anomaly = finding.explanations[i].anomaly;
    named.minimal = result.counterexamples[i].minimal;
    named.explanation = indented_sentences(finding.explanations[i]);
    for (const TxnId t : result.counterexamples[i].transactions) {
      named.transactions.emplace_back(report.history->name(t));
    }
  }
  return claim;
}

}  // namespace

bool Outcome::has(Verdict verdict) const {
  return std::ranges::find(claims, verdict, &Claim::verdict) != claims.end();
}

Outcome outcome_of(const Report& report) {
  Outcome outcome{report.source, report.error};
  for (const Finding& finding : report.findings)
    outcome.claims.push_back(claim_of(report, finding));
  if (report.history) outcome.transactions = report.history->transaction_count();
  outcome.survey = report.survey;
  outcome.seconds = report.total_seconds;
  if (!report.survey) return outcome;
  for (const Finding* finding : weakest_failing(report)) {
    outcome.weakest_violated.push_back(finding->result.guarantee.name());
  }
  return outcome;
}

}  // namespace isoproof
