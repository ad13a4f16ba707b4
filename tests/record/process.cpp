#include "tests/record/process.h"

#include <fcntl.h>
#include <grp.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <sstream>
#include <thread>

#include "support/deadline.h"

namespace isoproof {
namespace {

constexpr uid_t kNobody = 65534;

std::string contents(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

bool give_up_root() {
  return geteuid() != 0 || (setgroups(0, nullptr) == 0 && setgid(kNobody) == 0 &&
                            setuid(kNobody) == 0 && chdir("/") == 0);
}

}  // namespace

TemporaryFolder::TemporaryFolder() {
  std::string path = std::filesystem::temp_directory_path() / "isoproof-test-XXXXXX";
  if (mkdtemp(path.data()) == nullptr) throw std::runtime_error("cannot make " + path);
  path_ = path;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

Process::Process(std::vector<std::string> command, User user) {
  std::vector<char*> words(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) words[i] = command[i].data();
  const int out = open((logs_ / "out").c_str(), O_CREAT | O_WRONLY | O_CLOEXEC, 0600);
  const int err = open((logs_ / "err").c_str(), O_CREAT | O_WRONLY | O_CLOEXEC, 0600);
  id_ = fork();
  if (id_ == 0) {
    dup2(out, STDOUT_FILENO);
    dup2(err, STDERR_FILENO);
    // A change of user clears the request for a signal, so the order matters.
    if (user == User::same || give_up_root()) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      execvp(words[0], words.data());
    }
    _exit(127);
  }
  close(out);
  close(err);
  if (id_ < 0) throw std::runtime_error("cannot start " + command[0]);
}

Process::~Process() {
  if (!running()) return;
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

void Process::signal(int number) {
  if (running()) kill(id_, number);
}

bool Process::running() {
  int status = 0;
  if (!status_ && waitpid(id_, &status, WNOHANG) == id_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return !status_;
}

int Process::wait() {
  wait_until("a process to end", [&] { return !running(); });
  return status_.value_or(-1);
}

std::string Process::out() const { return contents(logs_ / "out"); }
std::string Process::err() const { return contents(logs_ / "err"); }

void hand_over(const std::string& path) {
  if (geteuid() == 0 && chown(path.c_str(), kNobody, kNobody) != 0) {
    throw std::runtime_error("cannot hand over " + path);
  }
}

void wait_until(const std::string& what, const std::function<bool()>& condition) {
  for (const Deadline limit = Deadline::after(60); !condition();) {
    if (limit.expired()) throw std::runtime_error("gave up waiting for " + what);
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
}

}  // namespace isoproof
