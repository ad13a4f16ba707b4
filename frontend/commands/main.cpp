#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <iostream>

#include "frontend/commands/options.h"
#include "support/deadline.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

// The first signal asks for the results so far, and a second one ends the program. timeout(1) sends
// its signal twice in a row, so a second one counts only after a pause.
void on_signal(int number) {
  constexpr std::int64_t kPauseMilliseconds = 200;
  static std::atomic<std::int64_t> first_signal{0};
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  std::int64_t first = 0;
  if (first_signal.compare_exchange_strong(first, now)) {
    Deadline::interrupt_all();
  } else if (now - first >= kPauseMilliseconds) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

void handle_signals() {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, on_signal);
  // A file that outgrows its limit is a failed write like any other.
  std::signal(SIGXFSZ, SIG_IGN);
}

void print_overview(std::ostream& out) {
  out << "Usage: isoproof COMMAND [ARGUMENTS]\n\n"
         "Decides which isolation and consistency guarantees a database history keeps, and shows\n"
         "an execution that explains it or a minimal counterexample.\n\n"
         "Commands:\n";
  for (const Command& command : commands()) {
    out << fmt::format("  {:14}{}\n", command.name, command.summary);
  }
  out << "\nStart with `isoproof check FILE`. `isoproof help COMMAND` lists a command's options,\n"
         "and `isoproof --version` prints the version.\n";
}

const Command* find_command(std::string_view name) {
  const auto found = std::ranges::find(commands(), name, &Command::name);
  return found == commands().end() ? nullptr : &*found;
}

const Command& command_named(std::string_view name) {
  if (const Command* command = find_command(name)) return *command;
  refuse_database_url(name);
  const bool is_path = name.find_first_of("./") != std::string_view::npos;
  std::vector<std::string_view> names{"help", "version"};
  for (const Command& command : commands()) names.push_back(command.name);
  const std::string_view word = name.substr(std::min(name.find_first_not_of('-'), name.size()));
  const std::string advice =
      is_path ? fmt::format("To check a history, run `isoproof check {}`.", printable(name))
              : "`isoproof --help` lists the commands.";
  throw InputError(fmt::format("\"{}\" is not a command.{} {}", printable(name),
                               is_path ? "" : did_you_mean(word, names), advice));
}

bool is_elle_command_line(const Arguments& words) {
  return std::ranges::any_of(words, [](std::string_view word) {
    return word == "--model" || word.starts_with("--model=") || word.starts_with("-m");
  });
}

ExitCode dispatch(const Arguments& words) {
  if (words.empty()) {
    print_overview(std::cerr);
    return ExitCode::bad_input;
  }
  const std::string& first = words.front();
  if (first == "--version" || first == "-V" || first == "version") {
    std::cout << "isoproof " ISOPROOF_VERSION "\n";
    return ExitCode::success;
  }
  if (first == "--help" || first == "-h" || first == "help") {
    if (words.size() > 1) return command_named(words[1]).run({"--help"});
    print_overview(std::cout);
    return ExitCode::success;
  }
  if (find_command(first) == nullptr && is_elle_command_line(words)) {
    return command_named("elle").run(words);
  }
  return command_named(first).run({words.begin() + 1, words.end()});
}

// It allocates nothing, since memory may be what ran out.
ExitCode fail(ExitCode code, const char* prefix, const char* cause) {
  std::fflush(stdout);
  std::fprintf(stderr, "isoproof: %s%s\n", prefix, cause);
  return code;
}

ExitCode run(const Arguments& words) {
  try {
    const ExitCode code = dispatch(words);
    if (std::cout.flush() && std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return code;
    return fail(ExitCode::bad_input, "cannot write to standard output: ", std::strerror(errno));
  } catch (const Stopped& stopped) {
    return fail(ExitCode::undecided, "stopped: ", stopped.what());
  } catch (const std::bad_alloc&) {
    return fail(ExitCode::undecided, "stopped: ", "out of memory");
  } catch (const InternalError& error) {
    return fail(ExitCode::undecided, "internal error: ", error.what());
  } catch (const std::exception& error) {
    return fail(ExitCode::bad_input, "", error.what());
  }
}

}  // namespace
}  // namespace isoproof

int main(int count, char** words) {
  isoproof::handle_signals();
  const auto code = static_cast<int>(isoproof::run({words + std::min(count, 1), words + count}));
  // All is written by now. Returning would wait for any call to Z3 that ran out of time.
  std::fflush(nullptr);
  std::_Exit(code);
}
