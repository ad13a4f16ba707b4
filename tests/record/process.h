#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace isoproof {

// Removed, with its contents, at the end of its life.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  ~TemporaryFolder();
  std::string operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

// A child that dies with this object, or with the test program.
class Process {
 public:
  // Database servers refuse to run as root, so under root `unprivileged` means the user "nobody".
  enum class User : std::uint8_t { same, unprivileged };

  explicit Process(std::vector<std::string> command, User user = User::same);
  Process(const Process&) = delete;
  ~Process();

  pid_t id() const { return id_; }
  void signal(int number);
  bool running();
  // As a shell reports it. Throws if the child hangs.
  int wait();
  std::string out() const;
  std::string err() const;

 private:
  TemporaryFolder logs_;
  pid_t id_;
  std::optional<int> status_;
};

// Lets an unprivileged Process write to the path.
void hand_over(const std::string& path);

// Throws if the condition stays false for a minute.
void wait_until(const std::string& what, const std::function<bool()>& condition);

}  // namespace isoproof
