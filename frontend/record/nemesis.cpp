#include "frontend/record/nemesis.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <thread>

#include "support/deadline.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::chrono::milliseconds kPoll{2};
// For a command that is under way when the run ends. It may be bringing a server back.
constexpr double kSecondsToFinish = 60;

// The program's name alone, since the rest of a command may hold a password.
std::string name_of_command(std::string_view command) {
  command.remove_prefix(std::min(command.find_first_not_of(" \t\n"), command.size()));
  const std::string_view word = command.substr(0, command.find_first_of(" \t\n;&|"));
  if (word.empty() || word.find_first_of("=:@$'\"(") != std::string_view::npos) return "sh";
  return std::string(word.substr(word.rfind('/') + 1));
}

// Standard output may be the history, and a server that the command starts must not keep our
// connections open. Returns an error number.
int start_shell(const std::string& command, pid_t& child) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
  posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
  sigset_t ignored;
  sigemptyset(&ignored);
  sigaddset(&ignored, SIGPIPE);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &ignored);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
  const std::array<const char*, 4> words{"sh", "-c", command.c_str(), nullptr};
  const int error = posix_spawn(&child, "/bin/sh", &files, &attributes,
                                const_cast<char* const*>(words.data()), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error;
}

// As a shell reports it. Nothing if it outlasts the run by too long.
std::optional<int> exit_code_of(pid_t child, const std::function<bool()>& is_over,
                                const Deadline& interruption) {
  std::optional<Deadline> patience;
  int status = 0;
  for (; waitpid(child, &status, WNOHANG) == 0; std::this_thread::sleep_for(kPoll)) {
    if (!patience && is_over()) patience = interruption.within(kSecondsToFinish);
    if (patience && patience->expired()) return std::nullopt;
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace

void Nemesis::inflict(std::uint64_t number, const std::function<bool()>& is_over) {
  const std::string& command = options_.commands[(number - 1) % options_.commands.size()];
  Fault fault{name_of_command(command), journal_.now()};
  pid_t child = 0;
  if (const int error = start_shell(command, child); error != 0) {
    return warnings_.add(fmt::format("a --fault could not be started: {}", std::strerror(error)));
  }
  const std::optional<int> code = exit_code_of(child, is_over, interruption_);
  if (code) fault.end = journal_.now();
  journal_.add(fault);
  any_succeeded_ = any_succeeded_ || code.value_or(0) == 0;
  if (code == 0) return;
  warnings_.add(fmt::format("the --fault {} {}", printable(fault.name),
                            code ? fmt::format("exited with {}", *code) : "is still running"));
}

std::uint64_t Nemesis::run(const std::function<bool()>& is_over) {
  std::uint64_t count = 0;
  while (!options_.commands.empty() && count != options_.limit) {
    const Deadline next = Deadline::after(options_.interval_seconds);
    while (!next.expired() && !is_over()) std::this_thread::sleep_for(kPoll);
    if (is_over()) break;
    is_at_work_ = true;
    inflict(++count, is_over);
    is_at_work_ = false;
  }
  return count;
}

}  // namespace isoproof
