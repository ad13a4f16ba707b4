#include "support/deadline.h"

#include <algorithm>
#include <atomic>

namespace isoproof {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Longer waits would overflow the clock's nanoseconds.
constexpr double kLongestWait = 1e9;

std::atomic<bool> interrupt_requested{false};

}  // namespace

Deadline Deadline::after(double seconds) {
  Deadline deadline;
  deadline.end_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(
                                     Seconds(std::min(seconds, kLongestWait)));
  return deadline;
}

void Deadline::interrupt_all() { interrupt_requested.store(true); }

bool Deadline::interrupted() { return interrupt_requested.load(); }

bool Deadline::expired() const { return interrupted() || (end_ && Clock::now() >= *end_); }

std::optional<double> Deadline::seconds_left() const {
  if (!end_) return std::nullopt;
  return std::max(0.0, Seconds(*end_ - Clock::now()).count());
}

void Deadline::check() const {
  if (expired()) throw Stopped(interrupted() ? "interrupted" : "timeout");
}

}  // namespace isoproof
