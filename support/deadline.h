#pragma once

#include <array>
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

// Stops the work whose deadlines were made from it, and no other.
class Cancellation {
 public:
  // Safe to call from any thread, and from a signal handler.
  void cancel();

 private:
  friend class Deadline;
  using Clock = std::chrono::steady_clock;

  std::atomic<Clock::time_point> since_{Clock::time_point::max()};
  static_assert(decltype(since_)::is_always_lock_free);
};

// When long work must give up. The default never expires.
class Deadline {
 public:
  Deadline() = default;
  // It expires on the cancellation, which must outlive it and all that are made from it.
  explicit Deadline(const Cancellation& cancellation) : cancellation_(&cancellation) {}
  static Deadline after(double seconds);

  // The same, but at most `seconds` from now, if there are any.
  Deadline within(std::optional<double> seconds) const;
  // The same, but it also expires once `flag`, which must outlive it, is set. It keeps a few flags.
  Deadline or_when(const std::atomic<bool>& flag) const;
  // It expires this long after this one, and this long after a cancellation. That is for putting
  // in order what has been found.
  Deadline with_grace(double seconds) const;

  bool is_cancelled() const;
  bool expired() const;
  std::optional<double> seconds_left() const;

  // Throws Stopped once expired. It reads the clock, so tight loops use a Pacer.
  void check() const;

 private:
  using Clock = std::chrono::steady_clock;

  std::optional<Clock::time_point> end_;
  Clock::duration grace_{0};
  const Cancellation* cancellation_ = nullptr;
  std::array<const std::atomic<bool>*, 3> flags_{};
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
