#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include "frontend/report/terminal.h"
#include "support/deadline.h"

namespace isoproof {

// A status line on standard error, if that is a terminal and the work lasts long enough to need
// one. Any thread may use it.
class Progress {
 public:
  explicit Progress(const Deadline& interruption);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  bool is_shown() const { return terminal_.is_interactive; }
  // The text must be printable.
  void say(std::string status);

  // Takes the line off the screen, and keeps it off until the lock is dropped.
  [[nodiscard]] std::unique_lock<std::mutex> pause();

 private:
  void redraw_until_done();
  void erase();

  const Deadline interruption_;
  Terminal terminal_;
  std::mutex mutex_;
  std::condition_variable finished_;
  std::string status_;
  bool is_drawn_ = false;
  bool is_done_ = false;
  std::thread painter_;
};

}  // namespace isoproof
