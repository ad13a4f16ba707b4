#include "frontend/commands/isolation_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <iostream>

#include "frontend/campaign/campaign.h"
#include "frontend/commands/live_test.h"
#include "frontend/commands/memory_cap.h"
#include "frontend/report/advice.h"
#include "frontend/report/output_file.h"
#include "frontend/report/ranking.h"
#include "support/errors.h"

namespace isoproof {
namespace {

constexpr std::array kIsolations{Isolation::read_uncommitted, Isolation::read_committed,
                                 Isolation::repeatable_read, Isolation::serializable};

// Wider than most terminals, so that a level and its anomaly stay on one line.
constexpr std::size_t kWidth = 140;

// What became of one isolation.
struct Entry {
  Isolation isolation;
  // Why it had no run of its own.
  std::string excuse = {};
  std::optional<LiveTest> test = std::nullopt;
};

std::string path_for(std::filesystem::path path, Isolation isolation) {
  if (path.empty()) return "";
  return path.replace_filename(
      fmt::format("{}-{}{}", path.stem().string(), name_of(isolation), path.extension().string()));
}

// All the runs come before any check, whose memory cap would stop their threads.
std::vector<Entry> run_each(LiveRun& live, const std::string& path) {
  // An error here is the database's, and not one isolation's.
  live.rehearse();
  std::vector<Entry> entries;
  for (const Isolation isolation : kIsolations) {
    if (live.interruption().is_cancelled()) break;
    Entry& entry = entries.emplace_back(Entry{isolation});
    live.ask_for(isolation);
    try {
      const Isolation real = live.rehearse().isolation;
      if (real != isolation) entry.excuse = fmt::format("(runs as {})", name_of(real));
    } catch (const InputError& error) {
      std::cerr << fmt::format("isoproof: warning: at {}, {}\n", name_of(isolation), error.what());
      entry.excuse = "(refused)";
    }
    if (entry.excuse.empty()) entry.test = run_live_test(live, path_for(path, isolation));
  }
  return entries;
}

std::vector<std::string> level_names(const std::vector<const Finding*>& findings) {
  std::vector<std::string> names;
  for (const Finding* finding : findings) {
    const Result& result = finding->result;
    const std::string detail =
        finding->explanations.empty() ? result.reason : finding->explanations[0].anomaly;
    names.push_back(result.guarantee.name() +
                    (result.verdict == Verdict::holds ? "" : fmt::format(" ({})", detail)));
  }
  return names;
}

// A line for each level.
void add_rows(const Entry& entry, const Report& report, std::vector<Row>& rows) {
  std::vector<std::string> held =
      level_names(report.survey ? strongest_holding(report) : with_verdict(report, Verdict::holds));
  std::vector<std::string> failed = level_names(
      report.survey ? weakest_failing(report) : with_verdict(report, Verdict::violated));
  for (const std::string& name : level_names(weakest_first(report, Verdict::unknown)))
    failed.push_back("unknown: " + name);
  if (!entry.test->is_conclusive) failed.emplace_back("inconclusive: see the warnings");
  const std::size_t height = std::max({held.size(), failed.size(), std::size_t{1}});
  held.resize(height);
  failed.resize(height);
  const Tally& tally = entry.test->recording.tally;
  const std::string aborted =
      fmt::format("{}%", 100 * tally.aborted / std::max<std::uint64_t>(tally.total(), 1));
  for (std::size_t i = 0; i < height; ++i)
    rows.push_back({std::string(i == 0 ? name_of(entry.isolation) : ""), i == 0 ? aborted : "",
                    held[i], failed[i]});
}

}  // namespace

ExitCode test_every_isolation(LiveRun& live, const std::string& path,
                              const CheckSettings& settings) {
  std::vector<Entry> entries = run_each(live, path);
  cap_memory(settings.max_memory);
  const bool is_survey = settings.inspection.guarantees.empty();
  std::vector<Row> rows{{"--isolation", "aborted", is_survey ? "strongest that hold" : "hold",
                         is_survey ? "weakest violated" : "violated"}};
  std::vector<Outcome> outcomes;
  std::string product;
  std::string notes;
  bool is_conclusive = !live.interruption().is_cancelled();
  for (Entry& entry : entries) {
    if (!entry.test) {
      rows.push_back({std::string(name_of(entry.isolation)), "", entry.excuse, ""});
      continue;
    }
    product = entry.test->recording.product;
    is_conclusive = is_conclusive && entry.test->is_conclusive;
    Report report;
    if (entry.test->history) {
      report = inspect(subject_of(entry.test->recording), *std::move(entry.test->history),
                       settings.inspection);
      outcomes.push_back(outcome_of(report));
      if (settings.json) write_json(std::cout, report, settings.rendering);
    }
    for (const std::string& warning : report.warnings)
      std::cerr << input_warning_line(report.source, warning);
    if (!report.error.empty())
      std::cerr << fmt::format("isoproof: {}: {}\n", report.source, report.error);
    add_rows(entry, report, rows);
    for (const std::string& note : diagnoses(report))
      notes += fmt::format("\nNote, at {}: {}\n", name_of(entry.isolation), note);
  }
  const bool yields_output =
      settings.json || (!settings.junit.empty() && is_standard_output(settings.junit));
  (yields_output ? std::cerr : std::cout) << product << "\n\n"
                                          << table(rows, rows.front().size(), kWidth) << notes;
  if (!settings.junit.empty()) write_file(settings.junit, to_junit(outcomes));
  const ExitCode code = exit_code(outcomes);
  return code == ExitCode::success && (!is_conclusive || outcomes.empty()) ? ExitCode::undecided
                                                                           : code;
}

}  // namespace isoproof
