#include <fmt/core.h>

#include "frontend/explain/wording.h"
#include "frontend/report/text_sections.h"
#include "frontend/report/vocabulary.h"

namespace isoproof {
namespace {

constexpr std::size_t kMostTransactions = 12;
constexpr std::size_t kMostOperations = 8;
constexpr std::size_t kMostSentences = 24;

std::string operations_cell(const TextPage& page, const Counterexample& counterexample, TxnId t) {
  std::span<const OpId> shown = operations_of(page.history(), counterexample, t);
  if (!page.options.verbose && shown.size() > kMostOperations) shown = shown.first(kMostOperations);
  std::vector<std::string> words;
  for (const OpId o : shown) words.push_back(show(page.history(), o));
  if (const std::size_t others = page.history().ops(t).size() - shown.size(); others > 0) {
    words.push_back(page.terminal.paint(Ink::dim, fmt::format("+{} more", with_commas(others))));
  }
  return joined(words, " ");
}

std::string transactions_table(const TextPage& page, const Counterexample& counterexample) {
  const auto row = [&](std::size_t i) -> Row {
    const TxnId t = counterexample.transactions[i];
    const std::string name = page.terminal.paint(Ink::bold, show(page.history(), t));
    return {is_jepsen(page.report) ? fmt::format("index {}", name) : name,
            page.terminal.paint(Ink::dim, place_of(page.report, t)),
            operations_cell(page, counterexample, t)};
  };
  const std::size_t count = counterexample.transactions.size();
  return table(abridged_rows(page, count, kMostTransactions, "transactions", row), 3,
               page.terminal.width);
}

std::string argument(const TextPage& page, const std::vector<Sentence>& sentences) {
  const auto row = [&](std::size_t i) -> Row {
    const bool is_last = i + 1 == sentences.size();
    const std::string& text = sentences[i].text;
    return {std::string(2 * sentences[i].depth, ' ') + "- ",
            is_last ? page.terminal.paint(Ink::bold, text) : text};
  };
  std::string out;
  for (const Row& line : abridged_rows(page, sentences.size(), kMostSentences, "steps", row)) {
    const std::string label = fmt::format("  {}", line.size() > 1 ? line.front() : "");
    out += wrapped(line.back(), page.terminal.width, label, label.size());
  }
  return out;
}

}  // namespace

std::string counterexample_section(const TextPage& page, const Anomaly& anomaly) {
  const Explanation& explanation = *anomaly.explanation;
  const std::size_t width = page.terminal.width;
  std::string out = wrapped(
      fmt::format("{} violates {}", page.terminal.paint(Ink::bad, anomaly_title(explanation)),
                  anomaly.finding->result.guarantee.name()),
      width);
  if (!explanation.summary.empty()) out += wrapped(explanation.summary, width, "  ", 2);
  out += fmt::format("\n{}\n{}", transactions_table(page, *anomaly.counterexample),
                     argument(page, explanation.sentences));
  if (!anomaly.counterexample->minimal) {
    out += wrapped("Shrinking was cut short, so fewer transactions may be enough.", width, "  ", 2);
  }
  return out;
}

}  // namespace isoproof
