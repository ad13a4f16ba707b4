#include "support/deadline.h"

#include <algorithm>

#include "support/invariant.h"

namespace isoproof {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Longer waits would overflow the clock's nanoseconds.
constexpr double kLongestWait = 1e9;

constexpr Clock::time_point kNever = Clock::time_point::max();

Clock::duration duration_of(double seconds) {
  return std::chrono::duration_cast<Clock::duration>(Seconds(std::min(seconds, kLongestWait)));
}

}  // namespace

void Cancellation::cancel() {
  Clock::time_point never = kNever;
  since_.compare_exchange_strong(never, Clock::now());
}

Deadline Deadline::after(double seconds) { return Deadline().within(seconds); }

Deadline Deadline::within(std::optional<double> seconds) const {
  Deadline deadline = *this;
  if (seconds)
    deadline.end_ = std::min(end_.value_or(kNever), Clock::now() + duration_of(*seconds));
  return deadline;
}

Deadline Deadline::or_when(const std::atomic<bool>& flag) const {
  Deadline deadline = *this;
  const auto unused = std::ranges::find(deadline.flags_, nullptr);
  ISOPROOF_ASSERT(unused != deadline.flags_.end());
  *unused = &flag;
  return deadline;
}

Deadline Deadline::with_grace(double seconds) const {
  Deadline deadline = *this;
  deadline.grace_ += duration_of(seconds);
  if (end_) deadline.end_ = *end_ + duration_of(seconds);
  return deadline;
}

bool Deadline::is_cancelled() const {
  return cancellation_ != nullptr && cancellation_->since_.load() != kNever;
}

bool Deadline::expired() const {
  for (const std::atomic<bool>* flag : flags_) {
    if (flag != nullptr && flag->load()) return true;
  }
  if (is_cancelled() && Clock::now() >= cancellation_->since_.load() + grace_) return true;
  return end_ && Clock::now() >= *end_;
}

std::optional<double> Deadline::seconds_left() const {
  if (!end_) return std::nullopt;
  return std::max(0.0, Seconds(*end_ - Clock::now()).count());
}

void Deadline::check() const {
  if (expired()) throw Stopped(is_cancelled() ? "interrupted" : "timeout");
}

}  // namespace isoproof
