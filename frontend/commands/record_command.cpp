#include <fmt/core.h>

#include <cerrno>
#include <csignal>
#include <iostream>

#include "frontend/commands/live_run.h"
#include "frontend/report/output_file.h"

namespace isoproof {
namespace {

ExitCode run_record(const Arguments& arguments, const Deadline& interruption) {
  Options options("record URL... [--isolation NAME] [--transactions N] [OPTIONS]",
                  "Runs concurrent transactions on a live database, and streams their history in "
                  "the native format. Ctrl-C ends the run with a valid history.",
                  fmt::format("{}\n\nExits 0, or 2 if the run could not start, or 3 if the "
                              "database went away or no write committed.",
                              LiveRun::kUrlHelp));
  std::string path = "-";
  options.value("output,o", "FILE", path, "write the history here (default: standard output)");
  LiveRun live(options, false, interruption);
  if (!live.parse(arguments)) return ExitCode::success;

  OutputFile output(path);
  int write_error = 0;
  const Recording recording = live.record([&](std::string_view line) {
    if (output.stream() << line << std::flush) return true;
    write_error = errno;
    return false;
  });
  if (write_error == EPIPE) {
    // The table is gone, so now end quietly, as any program does under `| head`.
    std::signal(SIGPIPE, SIG_DFL);
    std::raise(SIGPIPE);
  }
  // The write failed in a client's thread, and commit() reports this thread's errno.
  errno = write_error;
  output.commit();
  std::cerr << account_of(recording);
  return recording.shortfalls.empty() ? ExitCode::success : ExitCode::undecided;
}

const Registration kRecordCommand{{"record", "record a history from a live database", run_record}};

}  // namespace
}  // namespace isoproof
