#include "frontend/picture/exhibit.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "frontend/report/ranking.h"
#include "frontend/report/terminal.h"
#include "frontend/report/vocabulary.h"
#include "support/sorted.h"

namespace isoproof::picture {
namespace {

constexpr std::size_t kMostGraphs = 50;

// Exhibits with equal likenesses are shown as one.
using Likeness = std::string (*)(const Explanation&);

std::string by_culprits(const Explanation& explanation) {
  std::string likeness = explanation.anomaly;
  for (const TxnId t : explanation.culprits) likeness += mark(t);
  return likeness;
}

std::string by_story(const Explanation& explanation) {
  std::string likeness = by_culprits(explanation);
  for (const Sentence& sentence : explanation.sentences) likeness += '\n' + sentence.text;
  return likeness;
}

std::vector<Exhibit> distinct_exhibits(const std::vector<const Finding*>& findings,
                                       Likeness likeness) {
  std::size_t rounds = 0;
  for (const Finding* finding : findings) rounds = std::max(rounds, finding->explanations.size());
  std::vector<Exhibit> exhibits;
  std::map<std::string, std::size_t> places;
  for (std::size_t round = 0; round < rounds; ++round) {
    for (const Finding* finding : findings) {
      if (round >= finding->explanations.size()) continue;
      const Counterexample& counterexample = finding->result.counterexamples[round];
      const Explanation& explanation = finding->explanations[round];
      const auto [place, is_new] = places.emplace(likeness(explanation), exhibits.size());
      if (is_new) exhibits.push_back({&counterexample, &explanation, {}});
      auto& violated = exhibits[place->second].findings;
      if (std::ranges::count(violated, finding) == 0) violated.push_back(finding);
    }
  }
  return exhibits;
}

// Among equals, the earliest.
void lead_with_fewest_culprits(std::vector<Exhibit>& exhibits) {
  const auto fewest = std::ranges::min_element(
      exhibits, {}, [](const Exhibit& exhibit) { return exhibit.explanation->culprits.size(); });
  if (fewest != exhibits.end()) std::rotate(exhibits.begin(), fewest, fewest + 1);
}

// Those of the weakest levels that fail, after one of a stronger level if that has fewer culprits.
std::vector<Exhibit> exhibits_of_survey(const Report& report) {
  std::vector<Exhibit> exhibits = distinct_exhibits(weakest_failing(report), by_culprits);
  const std::vector<Exhibit> all = exhibits_for_page(report);
  if (all.empty()) return exhibits;
  const std::string leading = by_culprits(*all.front().explanation);
  const auto same = std::ranges::find(
      exhibits, leading, [](const Exhibit& exhibit) { return by_culprits(*exhibit.explanation); });
  if (same == exhibits.end()) {
    exhibits.insert(exhibits.begin(), all.front());
  } else {
    std::rotate(exhibits.begin(), same, same + 1);
  }
  return exhibits;
}

// Adya's and Elle's codes are spelt as they are everywhere.
bool is_named_by_code(const Explanation& explanation) {
  return explanation.anomaly.starts_with('G');
}

std::string why_nothing_is_drawn(const Report& report) {
  const bool undecided = std::ranges::any_of(report.findings, [](const Finding& finding) {
    return finding.result.verdict == Verdict::unknown;
  });
  return undecided ? "No counterexample was found, but not every level was decided."
                   : "No counterexample: every level that was checked holds.";
}

}  // namespace

std::string Exhibit::title() const {
  std::string words = anomaly_in_words(*explanation);
  words[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(words[0])));
  if (explanation->adya_code.empty() || is_named_by_code(*explanation)) return words;
  return fmt::format("{} ({})", words, explanation->adya_code);
}

std::string Exhibit::caption() const {
  std::vector<std::string> names;
  names.reserve(findings.size());
  for (const Finding* finding : findings) names.push_back(finding->result.guarantee.name());
  std::string members = counted(explanation->culprits.size(), "transaction");
  if (rival_count() > 0) members += " and " + counted(rival_count(), "other writer");
  return fmt::format("{} {} {}", members,
                     counterexample->transactions.size() == 1 ? "violates" : "violate",
                     joined(names));
}

std::size_t Exhibit::rival_count() const {
  return counterexample->transactions.size() - explanation->culprits.size();
}

TxnId Exhibit::focus(const History& history) const {
  if (explanation->failing_read != kNone<OpId>) {
    const TxnId reader = history.transaction_of(explanation->failing_read);
    if (std::ranges::binary_search(explanation->culprits, reader)) return reader;
  }
  return explanation->culprits.back();
}

std::vector<OpId> Exhibit::telling_operations(const History& history) const {
  std::vector<OpId> operations;
  for (const TxnId t : explanation->culprits) {
    const std::span<const OpId> own = operations_of(history, *counterexample, t);
    operations.insert(operations.end(), own.begin(), own.end());
  }
  for (const Sentence& sentence : explanation->sentences) {
    operations.insert(operations.end(), sentence.operations.begin(), sentence.operations.end());
  }
  if (explanation->failing_read != kNone<OpId>) operations.push_back(explanation->failing_read);
  sort_unique(operations);
  return operations;
}

std::vector<Exhibit> exhibits_for_page(const Report& report) {
  std::vector<Exhibit> exhibits =
      distinct_exhibits(weakest_first(report, Verdict::violated), by_story);
  if (report.survey) lead_with_fewest_culprits(exhibits);
  return exhibits;
}

Gallery gallery_of(const Report& report) {
  Gallery gallery{report.survey
                      ? exhibits_of_survey(report)
                      : distinct_exhibits(weakest_first(report, Verdict::violated), by_culprits)};
  if (gallery.exhibits.empty()) gallery.remark = why_nothing_is_drawn(report);
  if (gallery.exhibits.size() > kMostGraphs) {
    gallery.remark = fmt::format("Only the first {} of {} counterexamples are drawn.", kMostGraphs,
                                 with_commas(gallery.exhibits.size()));
    gallery.exhibits.resize(kMostGraphs);
  }
  return gallery;
}

std::string anomaly_in_words(const Explanation& explanation) {
  std::string words = explanation.anomaly;
  if (!is_named_by_code(explanation)) std::ranges::replace(words, '-', ' ');
  return words;
}

std::string value_of(const History& history, const Operation& operation) {
  return operation.reads_list() ? show(history, operation.list())
                                : show(history, history.named_value(operation));
}

std::string mark(TxnId transaction) { return fmt::format("t{}", index(transaction)); }
std::string mark(OpId operation) { return fmt::format("o{}", index(operation)); }
std::string dependency_mark(std::size_t place) { return fmt::format("d{}", place); }

}  // namespace isoproof::picture
