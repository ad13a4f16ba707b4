#include <fmt/core.h>

#include "evidence/words/wording.h"
#include "frontend/report/text_sections.h"
#include "frontend/report/vocabulary.h"

namespace isoproof {
namespace {

// So that a counterexample fits a screen.
constexpr std::size_t kMostLevelsNamed = 3;
constexpr std::size_t kMostTransactions = 12;
constexpr std::size_t kMostOperations = 8;
constexpr std::size_t kMostSentences = 24;

std::string operations_cell(const TextPage& page, const Counterexample& counterexample, TxnId t) {
  std::span<const OpId> shown = operations_of(page.history(), counterexample, t);
  if (!page.options.verbose && shown.size() > kMostOperations) shown = shown.first(kMostOperations);
  std::vector<std::string> words;
  for (const OpId o : shown) words.push_back(show(page.history(), o, page.length()));
  const auto in_file =
      std::ranges::count_if(shown, [&](OpId o) { return !page.history().op(o).in_scan(); });
  if (const std::size_t others = page.history().length_in_file(t) - in_file; others > 0) {
    words.push_back(page.terminal.paint(Ink::dim, fmt::format("+{} more", with_commas(others))));
  }
  return joined(words, " ");
}

Row member_row(const TextPage& page, const Counterexample& counterexample, TxnId t) {
  const std::string name = page.terminal.paint(Ink::bold, show(page.history(), t, page.length()));
  return {is_jepsen(page.report) ? fmt::format("index {}", name) : name,
          page.terminal.paint(Ink::dim, place_of(page.report, t)),
          operations_cell(page, counterexample, t)};
}

std::string culprits_table(const TextPage& page, const Anomaly& anomaly) {
  const std::vector<TxnId>& culprits = anomaly.explanation->culprits;
  const auto row = [&](std::size_t i) {
    return member_row(page, *anomaly.counterexample, culprits[i]);
  };
  return table(abridged_rows(page, culprits.size(), kMostTransactions, "transactions", row), 3,
               page.terminal.width);
}

// One line that counts them, or when verbose every group with its members.
std::string rivals_section(const TextPage& page, const Anomaly& anomaly) {
  const Explanation& explanation = *anomaly.explanation;
  const std::size_t count =
      anomaly.counterexample->transactions.size() - explanation.culprits.size();
  if (count == 0) return "";
  const std::size_t width = page.terminal.width;
  if (!page.options.verbose) {
    const std::string line =
        fmt::format("and {} of a value read, ruled out in groups (--verbose lists them)",
                    counted(count, "other writer"));
    return wrapped(page.terminal.paint(Ink::dim, line), width, "  ", 2);
  }
  std::string out;
  for (const RivalGroup& group : explanation.rivals) {
    std::vector<Row> rows;
    rows.reserve(group.members.size());
    for (const TxnId t : group.members)
      rows.push_back(member_row(page, *anomaly.counterexample, t));
    const std::string title =
        fmt::format("No source of {} in {} ({}):", show(page.history(), group.read, page.length()),
                    show(page.history(), page.history().transaction_of(group.read), page.length()),
                    to_string(group.reason));
    out += fmt::format("\n{}{}", wrapped(title, width, "  ", 2), table(rows, 3, width));
  }
  return out;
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

// In a survey, what else the simplest counterexample refutes.
std::string other_levels(const TextPage& page, const Anomaly& anomaly) {
  if (!page.report.survey || anomaly.finding != simplest_failing(page.report) ||
      anomaly.counterexample != anomaly.finding->result.counterexamples.data())
    return "";
  std::vector<std::string> names;
  for (const Finding* other : refuted_with(page.report, *anomaly.finding)) {
    if (other != anomaly.finding) names.push_back(other->result.guarantee.name());
  }
  if (names.empty()) return "";
  const bool is_all = names.size() + 1 == weakest_first(page.report, Verdict::violated).size();
  return fmt::format("It also refutes {}.", is_all && names.size() > kMostLevelsNamed
                                                ? "every other level that is violated"
                                                : joined(names));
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
  if (const std::string others = other_levels(page, anomaly); !others.empty()) {
    out += wrapped(others, width, "  ", 2);
  }
  out += fmt::format("\n{}{}\n{}", culprits_table(page, anomaly), rivals_section(page, anomaly),
                     argument(page, explanation.sentences));
  out += wrapped(page.terminal.paint(Ink::dim, confirmation(anomaly.finding->result.guarantee,
                                                            *anomaly.counterexample)),
                 width, "  ", 2);
  if (!anomaly.counterexample->minimal) {
    out += wrapped(
        "Shrinking was cut short, so fewer transactions may be enough. --shrink-timeout gives it "
        "longer.",
        width, "  ", 2);
  }
  return out;
}

}  // namespace isoproof
