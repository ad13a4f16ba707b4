#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/picture/sections.h"
#include "frontend/report/advice.h"
#include "frontend/report/ranking.h"
#include "frontend/report/vocabulary.h"

namespace isoproof::picture {
namespace {

// The verdict that the headline is about.
Verdict leading_verdict(const Report& report) {
  for (const Verdict verdict : {Verdict::violated, Verdict::unknown}) {
    if (!weakest_first(report, verdict).empty()) return verdict;
  }
  return Verdict::holds;
}

std::string_view predicate(Verdict verdict, bool plural) {
  constexpr std::array<std::string_view, 3> kOne{"holds", "is violated", "is undecided"};
  constexpr std::array<std::string_view, 3> kMany{"hold", "are violated", "are undecided"};
  return (plural ? kMany : kOne).at(static_cast<std::size_t>(verdict));
}

std::string size_of(const History& history) {
  return fmt::format("{}, {}, {}", counted(history.transaction_count(), "transaction"),
                     counted(history.session_count(), "session"),
                     counted(history.keys_in_file(), "key"));
}

void write_row(Markup& out, std::string_view heading, const std::vector<const Finding*>& findings) {
  if (findings.empty()) return;
  out.element("dt", {}, heading).open("dd");
  for (const Finding* finding : findings) {
    const std::string name = finding->result.guarantee.name();
    out.open("a", {{"href", "#" + name},
                   {"class", fmt::format("chip {}", to_string(finding->result.verdict))}});
    out.text(name);
    if (!finding->explanations.empty()) {
      out.text(" ").element("small", {}, anomaly_in_words(finding->explanations.front()));
    }
    out.close().text(" ");
  }
  out.close();
}

// The level that the page opens with, unless it is among the weakest that fail.
std::vector<const Finding*> simpler_failing(const Report& report,
                                            std::span<const Exhibit> exhibits) {
  if (exhibits.empty()) return {};
  const Finding* leading = exhibits.front().findings.front();
  if (std::ranges::count(weakest_failing(report), leading) > 0) return {};
  return {leading};
}

void write_levels(Markup& out, const Report& report, std::span<const Exhibit> exhibits) {
  out.open("dl");
  if (report.survey) {
    write_row(out, "Simplest to see", simpler_failing(report, exhibits));
    write_row(out, "Weakest that fail", weakest_failing(report));
    write_row(out, "Strongest that hold", strongest_holding(report));
  } else {
    write_row(out, "Violated", weakest_first(report, Verdict::violated));
    write_row(out, "Holds", weakest_first(report, Verdict::holds));
  }
  write_row(out, "Undecided", weakest_first(report, Verdict::unknown));
  out.close();
}

}  // namespace

std::string headline(const Report& report) {
  if (report.findings.empty()) return "No level was checked";
  const Verdict verdict = leading_verdict(report);
  const std::vector<const Finding*> leading = with_verdict(report, verdict);
  const std::string_view says = predicate(verdict, leading.size() > 1);
  if (leading.size() == 1) return fmt::format("{} {}", leading[0]->result.guarantee.name(), says);
  if (leading.size() == report.findings.size()) {
    return leading.size() == 2 ? fmt::format("Both levels {}", says)
                               : fmt::format("All {} levels {}", leading.size(), says);
  }
  return fmt::format("{} of {} levels {}", leading.size(), report.findings.size(), says);
}

void write_answer(Markup& out, const Report& report, std::span<const Exhibit> exhibits) {
  out.open("header").open("p", {{"class", "source"}});
  out.text("Isolation check of ").element("code", {}, report.source);
  if (report.history) out.text(" · " + size_of(*report.history));
  out.close();
  const Verdict verdict = report.findings.empty() ? Verdict::unknown : leading_verdict(report);
  out.element("h1", {{"class", to_string(verdict)}}, headline(report));
  if (report.findings.size() > 1) write_levels(out, report, exhibits);
  if (report.coverage) out.element("p", {}, fmt::format("Tested: {}.", describe(*report.coverage)));
  for (const std::string& cause : report.likely_causes)
    out.element("p", {{"class", "notice"}}, cause);
  for (const std::string& warning : report.warnings) {
    out.element("p", {{"class", "notice"}}, fmt::format("Warning: {}", warning));
  }
  out.close();
}

void write_footer(Markup& out, const Report& report) {
  out.open("footer");
  for (const std::string& note : surprises(report)) {
    if (std::ranges::count(report.likely_causes, note) == 0) out.element("p", {}, note);
  }
  out.open("p")
      .text("Made by isoproof " ISOPROOF_VERSION
            ", which decides isolation levels from what clients read and wrote, and "
            "assumes nothing about the database. To check this result without trusting the search "
            "that found it, save it with ")
      .element("code", {}, "isoproof check --json --witness")
      .text(" and run ")
      .element("code", {}, "isoproof verify HISTORY RESULT.json")
      .text(".");
  out.close().close();
}

}  // namespace isoproof::picture
