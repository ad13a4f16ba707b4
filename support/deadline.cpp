#include "support/deadline.h"

#include <algorithm>
#include <atomic>

namespace isoproof {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Longer waits would overflow the clock's nanoseconds.
constexpr double kLongestWait = 1e9;

constexpr Clock::time_point kNever = Clock::time_point::max();
std::atomic<Clock::time_point> interrupted_at{kNever};

Clock::duration duration_of(double seconds) {
  return std::chrono::duration_cast<Clock::duration>(Seconds(std::min(seconds, kLongestWait)));
}

}  // namespace

Deadline Deadline::after(double seconds) { return Deadline().within(seconds); }

Deadline Deadline::within(double seconds) const {
  Deadline deadline = *this;
  deadline.end_ = std::min(end_.value_or(kNever), Clock::now() + duration_of(seconds));
  return deadline;
}

Deadline Deadline::or_when(const std::atomic<bool>& flag) const {
  Deadline deadline = *this;
  deadline.cancelled_ = &flag;
  return deadline;
}

Deadline Deadline::with_grace(double seconds) const {
  Deadline deadline = *this;
  deadline.grace_ += duration_of(seconds);
  if (end_) deadline.end_ = *end_ + duration_of(seconds);
  return deadline;
}

void Deadline::interrupt_all() {
  Clock::time_point never = kNever;
  interrupted_at.compare_exchange_strong(never, Clock::now());
}

bool Deadline::interrupted() { return interrupted_at.load() != kNever; }

bool Deadline::expired() const {
  if (cancelled_ != nullptr && cancelled_->load()) return true;
  if (interrupted() && Clock::now() >= interrupted_at.load() + grace_) return true;
  return end_ && Clock::now() >= *end_;
}

std::optional<double> Deadline::seconds_left() const {
  if (!end_) return std::nullopt;
  return std::max(0.0, Seconds(*end_ - Clock::now()).count());
}

void Deadline::check() const {
  if (expired()) throw Stopped(interrupted() ? "interrupted" : "timeout");
}

}  // namespace isoproof
