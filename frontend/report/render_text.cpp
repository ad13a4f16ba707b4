#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "frontend/report/advice.h"
#include "frontend/report/text_sections.h"
#include "frontend/report/vocabulary.h"
#include "support/text.h"

namespace isoproof {
namespace {

using Findings = std::vector<const Finding*>;

// Once the report is this long, further kinds of anomaly get a line each.
constexpr std::size_t kFullScreen = 24;
constexpr std::size_t kMostInstances = 8;

std::string headline(const TextPage& page) {
  const std::string source = page.terminal.paint(Ink::bold, printable(page.report.source));
  if (!page.report.history) return source + ": not read to its end\n";
  const History& history = page.history();
  std::size_t aborted = 0;
  std::size_t unknown = 0;
  for (const TxnId t : history.transactions()) {
    aborted += history.status(t) == Status::aborted ? 1 : 0;
    unknown += history.status(t) == Status::unknown ? 1 : 0;
  }
  std::vector<std::string> outcomes;
  if (aborted > 0) outcomes.push_back(with_commas(aborted) + " aborted");
  if (unknown > 0) outcomes.push_back(with_commas(unknown) + " of unknown outcome");
  const std::string sizes = fmt::format(
      "{}{}, {}, {}", counted(history.transaction_count(), "transaction"),
      outcomes.empty() ? "" : fmt::format(" ({})", joined(outcomes)),
      counted(history.session_count(), "session"), counted(history.keys_in_file(), "key"));
  return wrapped(fmt::format("{}: {}", source, sizes), page.terminal.width, "", 2);
}

std::string test_verdicts(const TextPage& page) {
  std::vector<Row> rows;
  for (const Finding& finding : page.report.findings) {
    const Result& result = finding.result;
    const bool is_explained = !finding.explanations.empty();
    rows.push_back({page.terminal.paint(ink_of(result.verdict), to_string(result.verdict)),
                    result.guarantee.name(),
                    is_explained ? anomaly_title(finding.explanations.front()) : result.reason});
  }
  return table(rows, 3, page.terminal.width);
}

std::string level_list(const Findings& findings, bool with_causes) {
  std::vector<std::string> names;
  for (const Finding* finding : findings) {
    names.push_back(finding->result.guarantee.name());
    if (with_causes && !finding->explanations.empty()) {
      names.back() += fmt::format(" ({})", finding->explanations.front().anomaly);
    }
  }
  return joined(names);
}

Findings without(Findings all, const Findings& some) {
  for (const Finding* finding : some) std::erase(all, finding);
  return all;
}

std::string undecided_levels(const Report& report) {
  const Findings undecided = weakest_first(report, Verdict::unknown);
  if (undecided.empty()) return "";
  const bool is_all = undecided.size() == report.findings.size();
  return fmt::format("{} ({})", is_all ? "every level" : level_list(undecided, false),
                     undecided.front()->result.reason);
}

std::string unchecked_levels(const Report& report) {
  std::vector<std::string> names;
  for (const Level level : standard_levels()) {
    const auto checks = [&](const Finding& found) { return found.result.guarantee.has(level); };
    if (!is_fine_grained(level) && std::ranges::none_of(report.findings, checks))
      names.emplace_back(info(level).name);
  }
  return names.empty() ? "" : joined(names) + " (they need start and end times)";
}

std::string levels_in_between(const Report& report) {
  std::vector<std::string> parts;
  for (const Verdict verdict : {Verdict::holds, Verdict::violated}) {
    const Findings news = news_in_between(report, verdict);
    if (!news.empty())
      parts.push_back(fmt::format("{} {}", level_list(news, false),
                                  verdict == Verdict::violated ? "violated"
                                  : news.size() == 1           ? "holds"
                                                               : "hold"));
  }
  return joined(parts, "; ");
}

std::string survey_verdicts(const TextPage& page) {
  const Report& report = page.report;
  const Terminal& terminal = page.terminal;
  const Findings strongest = strongest_holding(report);
  const Findings weakest = weakest_failing(report);
  Findings also_hold = without(weakest_first(report, Verdict::holds), strongest);
  std::ranges::reverse(also_hold);
  std::vector<Row> rows;
  const auto add = [&](Ink ink, std::string_view label, const std::string& text) {
    if (!text.empty()) rows.push_back({terminal.paint(ink, label), text});
  };
  add(Ink::good, "Strongest that hold", terminal.paint(Ink::bold, level_list(strongest, false)));
  add(Ink::dim, "Also hold", level_list(also_hold, false));
  add(Ink::bad, "Weakest violated", terminal.paint(Ink::bold, level_list(weakest, true)));
  add(Ink::dim, "Also violated",
      level_list(without(weakest_first(report, Verdict::violated), weakest), false));
  add(Ink::dim, "In between", levels_in_between(report));
  add(Ink::unsure, "Unknown", undecided_levels(report));
  add(Ink::dim, "Not checked", unchecked_levels(report));
  return table(rows, 2, terminal.width);
}

std::string coverage_line(const TextPage& page) {
  if (!page.report.coverage) return "";
  const std::string text = fmt::format("Tested: {}.", describe(*page.report.coverage));
  return wrapped(page.terminal.paint(Ink::dim, text), page.terminal.width, "  ", 2);
}

Row brief_row(const TextPage& page, const Anomaly& anomaly) {
  return {anomaly.explanation->anomaly, anomaly.finding->result.guarantee.name(),
          show_some(page.history(), anomaly.explanation->culprits)};
}

// A report grows by sections, with a blank line between them.
class TextReport {
 public:
  explicit TextReport(const TextPage& page) : page_(page), report_(page.report) {}

  std::string render() && {
    add(headline(page_));
    add_findings();
    add_ending();
    return std::move(text_);
  }

  std::string render_first() && {
    add(headline(page_));
    add_findings();
    add(wrapped(
        page_.terminal.paint(
            Ink::dim,
            "The other levels take longer. Ctrl-C or --timeout ends the survey with what it has."),
        page_.terminal.width));
    return std::move(text_) + '\n';
  }

  std::string render_rest(const Report& first) && {
    for (const std::vector<Anomaly>& kind : kinds_to_tell(first)) {
      for (const Anomaly& anomaly : kind) told_.push_back(anomaly.counterexample->transactions);
    }
    add("At the end of the survey:\n");
    add_findings();
    add_ending();
    return std::move(text_);
  }

 private:
  void add(const std::string& section) {
    if (!text_.empty() && !section.empty()) text_ += '\n';
    text_ += section;
  }

  bool has_room() const {
    return static_cast<std::size_t>(std::ranges::count(text_, '\n')) < kFullScreen;
  }

  void add_findings() {
    add((report_.survey ? survey_verdicts(page_) : test_verdicts(page_)) + coverage_line(page_));
    add_anomalies();
  }

  void add_ending() {
    if (page_.options.witness) add_witnesses();
    add_notes();
    if (page_.options.stats) add(statistics_section(page_));
    if (report_.survey) add_invitation();
  }

  bool tells_every_kind() const { return page_.options.all_anomalies || page_.options.verbose; }

  // A survey leads with its simplest story, and then tells those of the weakest violated levels.
  std::vector<std::vector<Anomaly>> kinds_to_tell(const Report& report) const {
    Findings findings = tells_every_kind() || !report.survey
                            ? weakest_first(report, Verdict::violated)
                            : weakest_failing(report);
    if (report.survey && !findings.empty() && !page_.options.all_anomalies)
      findings.insert(findings.begin(), simplest_failing(report));
    return anomalies_by_kind(findings);
  }

  void add_anomalies() {
    const RenderOptions& options = page_.options;
    auto kinds = kinds_to_tell(report_);
    for (std::vector<Anomaly>& kind : kinds) {
      std::erase_if(kind, [&](const Anomaly& anomaly) {
        return std::ranges::count(told_, anomaly.counterexample->transactions) > 0;
      });
    }
    std::erase_if(kinds, [](const std::vector<Anomaly>& kind) { return kind.empty(); });
    if (options.all_anomalies && !kinds.empty()) add(kinds_overview(kinds));
    const Findings weakest = weakest_failing(report_);
    bool owes_weakest = report_.survey;
    std::vector<Row> untold;
    for (const std::vector<Anomaly>& kind : kinds) {
      const auto of_weakest = std::ranges::find_first_of(kind, weakest, {}, &Anomaly::finding);
      const bool is_owed = owes_weakest && of_weakest != kind.end();
      owes_weakest = owes_weakest && !is_owed;
      if (tells_every_kind() || &kind == &kinds.front() || is_owed || has_room()) {
        add_kind(kind);
      } else {
        untold.push_back(brief_row(page_, kind.front()));
      }
      // Its kind has been told, but at a stronger level.
      if (is_owed && of_weakest != kind.begin() && !page_.options.verbose)
        add(counterexample_section(page_, *of_weakest));
    }
    if (untold.empty()) return;
    add(fmt::format("Other anomalies (--verbose explains them):\n{}",
                    table(untold, 3, page_.terminal.width)));
  }

  std::string kinds_overview(const std::vector<std::vector<Anomaly>>& kinds) const {
    std::vector<Row> rows;
    rows.reserve(kinds.size());
    for (const std::vector<Anomaly>& kind : kinds) {
      rows.push_back({with_commas(kind.size()), anomaly_title(*kind.front().explanation),
                      kind.front().finding->result.guarantee.name()});
    }
    return fmt::format("Counterexamples found, by kind, weakest level first:\n{}",
                       table(rows, 3, page_.terminal.width));
  }

  void add_kind(std::span<const Anomaly> kind) {
    const std::size_t told = page_.options.verbose ? kind.size() : 1;
    for (const Anomaly& anomaly : kind.first(told)) add(counterexample_section(page_, anomaly));
    if (told == kind.size() || !page_.options.all_anomalies) return;
    const auto row = [&](std::size_t i) { return brief_row(page_, kind[told + i]); };
    const auto rows = abridged_rows(page_, kind.size() - told, kMostInstances, "like them", row);
    add(fmt::format("  Others of this kind:\n{}", table(rows, 3, page_.terminal.width)));
  }

  void add_witnesses() {
    for (const Finding* finding :
         report_.survey ? strongest_holding(report_) : weakest_first(report_, Verdict::holds)) {
      try {
        add(witness_section(page_, finding->result));
      } catch (const Stopped& stopped) {
        add(fmt::format("The execution that passes {} is left out: {}\n",
                        finding->result.guarantee.name(), stopped.what()));
      }
    }
  }

  void add_notes() {
    std::string notes;
    for (const std::string& note : surprises(report_)) {
      notes += wrapped(note, page_.terminal.width, page_.terminal.paint(Ink::unsure, "Note: "), 6);
    }
    add(notes);
    const Findings undecided = weakest_first(report_, Verdict::unknown);
    if (undecided.empty()) return;
    const std::string advice = remedy(report_, undecided.front()->result);
    if (!advice.empty()) add(wrapped(advice, page_.terminal.width));
  }

  void add_invitation() {
    const Findings weakest = weakest_failing(report_);
    const Findings examples = weakest.empty() ? strongest_holding(report_) : weakest;
    const std::string level =
        examples.empty() ? "serializable" : examples.front()->result.guarantee.name();
    const std::string invitation = fmt::format(
        "This was a survey. For a test that exits 1 on a violation, add --level {}", level);
    add(wrapped(page_.terminal.paint(Ink::dim, invitation), page_.terminal.width));
  }

  const TextPage& page_;
  const Report& report_;
  std::string text_;
  // The counterexamples of an earlier report.
  std::vector<std::vector<TxnId>> told_;
};

}  // namespace

void write_text(std::ostream& out, const Report& report, const RenderOptions& options,
                const Terminal& terminal) {
  if (!report.error.empty()) return;
  const TextPage page{report, options, terminal};
  out << TextReport(page).render();
}

std::string shrinking_notice(const Report& first, const Terminal& terminal) {
  std::vector<std::string> levels;
  for (const Finding* finding : weakest_first(first, Verdict::violated)) {
    if (finding->explanations.empty()) levels.push_back(finding->result.guarantee.name());
  }
  if (levels.empty()) return {};
  return wrapped(fmt::format("Violated: {}. Looking for a small counterexample; Ctrl-C ends that "
                             "with what it has.",
                             joined(levels, ", ")),
                 terminal.width) +
         '\n';
}

void write_first_text(std::ostream& out, const Report& first, const RenderOptions& options,
                      const Terminal& terminal) {
  out << TextReport({first, options, terminal}).render_first();
}

void write_rest_of_text(std::ostream& out, const Report& first, const Report& report,
                        const RenderOptions& options, const Terminal& terminal) {
  out << TextReport({report, options, terminal}).render_rest(first);
}

}  // namespace isoproof
