#include <fmt/core.h>
#include <sys/resource.h>

#include "frontend/report/text_sections.h"

namespace isoproof {
namespace {

std::string milliseconds(double seconds) { return fmt::format("{:.1f}", seconds * 1000); }

Row time_row(const Finding& finding) {
  const Statistics& statistics = finding.result.statistics;
  return {finding.result.guarantee.name() + (statistics.borrowed ? " *" : ""),
          std::string(
              finding.result.verdict == Verdict::unknown ? "" : name_of(finding.result.decided_by)),
          milliseconds(statistics.encode_seconds),
          milliseconds(statistics.solve_seconds),
          milliseconds(statistics.z3_seconds),
          milliseconds(statistics.replay_seconds),
          milliseconds(statistics.shrink_seconds),
          milliseconds(statistics.confirm_seconds),
          milliseconds(finding.explain_seconds)};
}

Row size_row(const Result& result) {
  const Statistics& statistics = result.statistics;
  return {result.guarantee.name(),
          with_commas(statistics.points),
          with_commas(statistics.constraints),
          with_commas(statistics.conflicts),
          with_commas(statistics.lemmas),
          with_commas(statistics.z3_calls),
          with_commas(statistics.z3_constraints)};
}

}  // namespace

std::uint64_t peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
}

std::string statistics_section(const TextPage& page) {
  std::vector<Row> times{{"time in ms", "decided by", "encode", "solve", "in Z3", "replay",
                          "shrink", "confirm", "explain"}};
  std::vector<Row> sizes{
      {"size", "points", "constraints", "conflicts", "lemmas", "Z3 calls", "given to Z3"}};
  bool any_borrowed = false;
  for (const Finding& finding : page.report.findings) {
    times.push_back(time_row(finding));
    if (finding.result.statistics.constraints > 0) sizes.push_back(size_row(finding.result));
    any_borrowed = any_borrowed || finding.result.statistics.borrowed;
  }
  std::string out =
      fmt::format("{}: {} ms to read, {} ms in all, {} MB at the peak\n{}",
                  page.terminal.paint(Ink::bold, "Statistics"),
                  milliseconds(page.report.read_seconds), milliseconds(page.report.total_seconds),
                  with_commas(peak_memory_bytes() >> 20), table(times, 1, page.terminal.width));
  if (any_borrowed) out += "  * settled by the evidence found for another level\n";
  if (sizes.size() > 1) out += fmt::format("\n{}", table(sizes, 1, page.terminal.width));
  return out;
}

}  // namespace isoproof
