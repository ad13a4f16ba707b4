#include "frontend/commands/live_test.h"

#include <iostream>

#include "frontend/formats/formats.h"
#include "frontend/report/coverage.h"
#include "frontend/report/output_file.h"

namespace isoproof {

LiveTest run_live_test(const LiveRun& live, const std::string& path) {
  // Opened first, so that a bad path does not cost a run.
  std::optional<OutputFile> output;
  if (!path.empty()) output.emplace(path);
  std::string lines;
  LiveTest test{live.record([&](std::string_view line) {
    lines += line;
    return true;
  })};
  std::cerr << account_of(test.recording);
  if (output) {
    output->stream() << lines;
    output->commit();
  }
  if (test.recording.tally.committed == 0) return test;

  History history = parse_history(lines, {.deadline = live.interruption()}).history;
  const bool shows_something = coverage_of(history).reads_of_others > 0;
  test.is_conclusive = shows_something && test.recording.shortfalls.empty();
  if (shows_something || test.recording.tally.writers > 0) {
    test.history = std::move(history);
  } else if (test.recording.shortfalls.empty()) {
    std::cerr << "isoproof: warning: nothing was written, so the run shows nothing\n";
  }
  return test;
}

}  // namespace isoproof
