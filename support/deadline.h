#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <stdexcept>

namespace isoproof {

// Work was cut short. what() is the reason of the "unknown" verdict: "timeout" or "interrupted".
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// When long work must give up. The default never expires, but still honours interrupt_all().
class Deadline {
 public:
  Deadline() = default;
  static Deadline after(double seconds);

  // The same, but at most `seconds` from now.
  Deadline within(double seconds) const;
  // The same, but it also expires once `flag`, which must outlive it, is set.
  Deadline or_when(const std::atomic<bool>& flag) const;
  // It expires this long after this one, and this long after an interruption. That is for putting
  // in order what has been found.
  Deadline with_grace(double seconds) const;

  // Stops all work in the process. Safe to call from a signal handler.
  static void interrupt_all();
  static bool interrupted();

  bool expired() const;
  std::optional<double> seconds_left() const;

  // Throws Stopped once expired. It reads the clock, so tight loops use a Pacer.
  void check() const;

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<Clock::time_point> end_;
  Clock::duration grace_{0};
  const std::atomic<bool>* cancelled_ = nullptr;
};

// Checks a deadline on every few thousandth tick.
class Pacer {
 public:
  explicit Pacer(const Deadline& deadline) : deadline_(deadline) {}
  void tick(std::size_t count = 1) {
    if ((ticks_ += count) < kTicksPerCheck) return;
    ticks_ = 0;
    deadline_.check();
  }

 private:
  // Reading the clock then costs nothing to speak of.
  static constexpr std::size_t kTicksPerCheck = 4096;

  Deadline deadline_;
  std::size_t ticks_ = 0;
};

}  // namespace isoproof
