#include <fmt/core.h>

#include "frontend/commands/check_run.h"
#include "frontend/commands/isolation_table.h"
#include "frontend/commands/live_run.h"
#include "frontend/commands/live_test.h"
#include "frontend/commands/memory_cap.h"
#include "frontend/report/output_file.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

ExitCode run_test(const Arguments& arguments, const Deadline& interruption) {
  Options options("test URL... [--isolation NAME] [--level LEVEL]... [OPTIONS]",
                  "Records a history from a live database, and says which guarantees the run kept. "
                  "A violation is proof; a level that holds has only held in this run.",
                  fmt::format("{}\n\nExits as `isoproof check` does. A run that lost its database, "
                              "or that tested nothing, exits 3 instead of 0.",
                              LiveRun::kUrlHelp));
  std::string path;
  options.value("output,o", "FILE", path, "save the history too");
  CheckSettings settings;
  settings.inspection.interruption = interruption;
  options.threads(settings.threads);
  LiveRun live(options, true, interruption);
  add_check_flags(options, settings);
  if (!live.parse(arguments)) return ExitCode::success;
  validate(options, settings);
  if (is_standard_output(path)) {
    options.refuse("standard output is for the verdicts; `isoproof record` prints a history");
  }

  const ThreadPool pool(settings.threads);
  if (live.wants_all_isolations()) {
    if (!settings.exports.paths().empty())
      options.refuse("pictures and other exports are of one run, so they need one --isolation");
    return test_every_isolation(live, path, settings);
  }

  LiveTest test = run_live_test(live, path);
  if (!test.history) return ExitCode::undecided;
  cap_memory(settings.max_memory);
  const ExitCode code =
      check_history(subject_of(test.recording), *std::move(test.history), settings);
  return code == ExitCode::success && !test.is_conclusive ? ExitCode::undecided : code;
}

const Registration kTestCommand{
    {"test", "record from a live database, and check the run", run_test}};

}  // namespace
}  // namespace isoproof
