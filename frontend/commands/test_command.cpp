#include <fmt/core.h>

#include <iostream>

#include "frontend/commands/check_run.h"
#include "frontend/commands/live_run.h"
#include "frontend/commands/memory_cap.h"
#include "frontend/formats/formats.h"
#include "frontend/report/output_file.h"

namespace isoproof {
namespace {

ExitCode run_test(const Arguments& arguments) {
  Options options("test URL [--isolation NAME] [--level LEVEL]... [OPTIONS]",
                  "Records a history from a live database, and says which guarantees the run kept. "
                  "A violation is proof; a level that holds has only held in this run.",
                  fmt::format("{}\n\nExits as `isoproof check` does. A run that lost its database, "
                              "or in which nothing committed, exits 3 instead of 0.",
                              LiveRun::kUrlHelp));
  std::string path;
  options.value("output,o", "FILE", path, "save the history too");
  LiveRun live(options);
  CheckSettings settings;
  add_check_flags(options, settings);
  if (!live.parse(arguments)) return ExitCode::success;
  validate(options, settings);
  if (is_standard_output(path)) {
    options.refuse("standard output is for the verdicts; `isoproof record` prints a history");
  }

  // Opened first, so that a bad path does not cost a run.
  std::optional<OutputFile> output;
  if (!path.empty()) output.emplace(path);
  std::string lines;
  const Recording recording = live.record([&](std::string_view line) {
    lines += line;
    return true;
  });
  std::cerr << account_of(recording);
  if (output) {
    output->stream() << lines;
    output->commit();
  }
  if (recording.tally.committed == 0) return ExitCode::undecided;

  cap_memory(settings.max_memory);
  const ExitCode code =
      check_history(subject_of(recording), parse_history(lines).history, settings);
  return code == ExitCode::success && !is_conclusive(recording) ? ExitCode::undecided : code;
}

const Registration kTestCommand{
    {"test", "record from a live database, and check the run", run_test}};

}  // namespace
}  // namespace isoproof
