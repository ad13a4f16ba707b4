#include <fmt/core.h>

#include <algorithm>

#include "frontend/commands/check_run.h"
#include "frontend/commands/loading.h"
#include "frontend/commands/memory_cap.h"
#include "frontend/report/output_file.h"
#include "support/text.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

std::vector<std::string> histories_in(const std::vector<std::string>& paths,
                                      const ReadOptions& reading) {
  std::vector<std::string> histories;
  for (const std::string& path : paths) {
    refuse_database_url(path);
    const std::vector<std::string> found = find_histories(path, reading);
    histories.insert(histories.end(), found.begin(), found.end());
  }
  return histories;
}

void validate_paths(const Options& options, const CheckSettings& settings,
                    const std::vector<std::string>& histories) {
  if (std::ranges::count(histories, "-") > 1)
    options.refuse("standard input can be read only once");
  std::vector<std::string> files = settings.exports.paths();
  if (!files.empty() && histories.size() > 1) {
    options.refuse(fmt::format("{} can describe one history only, and there are {}",
                               printable(files.front()), histories.size()));
  }
  if (!settings.junit.empty()) files.push_back(settings.junit);
  for (const std::string& file : files) {
    const auto is_file = [&](const std::string& history) { return is_same_file(file, history); };
    if (std::ranges::any_of(histories, is_file)) {
      options.refuse(fmt::format("{} is input, and will not be overwritten", printable(file)));
    }
  }
}

ExitCode run_check(const Arguments& arguments, const Deadline& interruption) {
  Options options(
      "check PATH... [OPTIONS]",
      "Decides which levels a history keeps. PATH is a file, a Cobra or Jepsen folder, a folder of "
      "histories, or - for standard input. Without --level it surveys every level that applies.",
      "A test (with --level) exits 2 on bad input or usage, else 1 if a level is violated, else 3 "
      "if one is undecided, else 0. A survey exits 0, or 2 on bad input. Ctrl-C gives the results "
      "so far.");
  CheckSettings settings;
  settings.inspection.interruption = interruption;
  std::vector<std::string> paths;
  options.operands("PATH", paths);
  add_check_flags(options, settings);
  options.heading("Input");
  add_reading_flags(options, settings.inspection.reading);
  add_strict_flag(options, settings.inspection.reading);
  options.heading("Cores");
  options.threads(settings.threads);
  options.value("jobs,j", "N", settings.jobs,
                "check N histories at once, or one a thread for 0; the output keeps its order");
  if (!options.parse(arguments)) return ExitCode::success;

  validate(options, settings);
  const std::vector<std::string> histories = histories_in(paths, settings.inspection.reading);
  validate_paths(options, settings, histories);
  if (settings.threads == 0)
    settings.threads = std::max<std::uint64_t>(core_count(), settings.jobs);
  if (settings.jobs == 0) settings.jobs = settings.threads;
  const ThreadPool pool(settings.threads);
  cap_memory(settings.max_memory);
  return check_paths(histories, settings);
}

const Registration kCheckCommand({"check", "test or survey the levels that histories keep",
                                  run_check});

}  // namespace
}  // namespace isoproof
