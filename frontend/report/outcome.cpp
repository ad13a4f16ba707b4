#include "frontend/report/outcome.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "frontend/report/survey.h"
#include "frontend/report/vocabulary.h"
#include "support/errors.h"
#include "support/text.h"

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

std::string read_file(const std::string& path) {
  const auto close = [](std::FILE* file) { return file == stdin ? 0 : std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(
      path == "-" ? stdin : std::fopen(path.c_str(), "rb"));
  std::string text;
  std::array<char, 1 << 16> block{};
  while (file && std::feof(file.get()) == 0 && std::ferror(file.get()) == 0) {
    Deadline().check();
    text.append(block.data(), std::fread(block.data(), 1, block.size(), file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw InputError(fmt::format("cannot read {}: {}", printable(path), std::strerror(errno)));
  }
  constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";
  if (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
  return text;
}

std::vector<std::string> lines_of(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    if (end > 0) lines.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

}  // namespace isoproof
