#include "frontend/picture/exhibit.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "frontend/report/ranking.h"
#include "frontend/report/terminal.h"

namespace isoproof::picture {
namespace {

constexpr std::size_t kMostGraphs = 50;

// Exhibits with equal likenesses are shown as one.
using Likeness = std::string (*)(const Counterexample&, const Explanation&);

std::string by_members(const Counterexample& counterexample, const Explanation& explanation) {
  std::string likeness = explanation.anomaly;
  for (const TxnId t : counterexample.transactions) likeness += mark(t);
  return likeness;
}

std::string by_story(const Counterexample& counterexample, const Explanation& explanation) {
  std::string likeness = by_members(counterexample, explanation);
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
      const auto [place, is_new] =
          places.emplace(likeness(counterexample, explanation), exhibits.size());
      if (is_new) exhibits.push_back({&counterexample, &explanation, {}});
      auto& violated = exhibits[place->second].findings;
      if (std::ranges::count(violated, finding) == 0) violated.push_back(finding);
    }
  }
  return exhibits;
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
  return explanation->adya_code.empty() ? words : words + " (" + explanation->adya_code + ")";
}

std::string Exhibit::caption() const {
  std::vector<std::string> names;
  names.reserve(findings.size());
  for (const Finding* finding : findings) names.push_back(finding->result.guarantee.name());
  const std::size_t count = counterexample->transactions.size();
  return fmt::format("{} {} {}", counted(count, "transaction"), count == 1 ? "violates" : "violate",
                     joined(names));
}

std::vector<OpId> Exhibit::telling_operations() const {
  std::vector<OpId> operations = counterexample->operations;
  for (const Sentence& sentence : explanation->sentences) {
    operations.insert(operations.end(), sentence.operations.begin(), sentence.operations.end());
  }
  std::ranges::sort(operations);
  operations.erase(std::unique(operations.begin(), operations.end()), operations.end());
  return operations;
}

std::vector<Exhibit> exhibits_for_page(const Report& report) {
  return distinct_exhibits(weakest_first(report, Verdict::violated), by_story);
}

Gallery gallery_of(const Report& report) {
  Gallery gallery{distinct_exhibits(
      report.survey ? weakest_failing(report) : weakest_first(report, Verdict::violated),
      by_members)};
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
  std::ranges::replace(words, '-', ' ');
  return words;
}

std::string mark(TxnId transaction) { return fmt::format("t{}", index(transaction)); }
std::string mark(OpId operation) { return fmt::format("o{}", index(operation)); }
std::string dependency_mark(std::size_t place) { return fmt::format("d{}", place); }

}  // namespace isoproof::picture
