#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>

#include "frontend/commands/memory_cap.h"
#include "frontend/commands/options.h"
#include "frontend/commands/signals.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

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
    return word == "--model" || word.starts_with("--model=") || word.starts_with("-m") ||
           word.starts_with("-vm");
  });
}

ExitCode dispatch(const Arguments& words, const Deadline& interruption) {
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
    if (words.size() > 1) return command_named(words[1]).run({"--help"}, interruption);
    print_overview(std::cout);
    return ExitCode::success;
  }
  if (find_command(first) == nullptr && is_elle_command_line(words)) {
    return command_named("elle").run(words, interruption);
  }
  return command_named(first).run({words.begin() + 1, words.end()}, interruption);
}

// It allocates nothing, since memory may be what ran out.
ExitCode fail(ExitCode code, const char* prefix, const char* cause) {
  std::fflush(stdout);
  std::fprintf(stderr, "isoproof: %s%s\n", prefix, cause);
  return code;
}

ExitCode run(char** first, char** last) {
  try {
    prepare_for_scarce_memory();
    const ExitCode code = dispatch({first, last}, handle_signals());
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
  const auto code = static_cast<int>(isoproof::run(words + std::min(count, 1), words + count));
  // All is written by now. Returning would wait for any call to Z3 that ran out of time.
  std::fflush(nullptr);
  std::_Exit(code);
}
