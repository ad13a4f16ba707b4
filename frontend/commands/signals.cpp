#include "frontend/commands/signals.h"

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>

namespace isoproof {
namespace {

constinit Cancellation by_signal;

// The first signal asks for the results so far, and a second one ends the program. timeout(1) sends
// its signal twice in a row, so a second one counts only after a pause.
void on_signal(int number) {
  constexpr std::int64_t kPauseMilliseconds = 200;
  static std::atomic<std::int64_t> first_signal{0};
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  std::int64_t first = 0;
  if (first_signal.compare_exchange_strong(first, now)) {
    by_signal.cancel();
  } else if (now - first >= kPauseMilliseconds) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

Deadline handle_signals() {
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, on_signal);
  // A file that outgrows its limit is a failed write like any other.
  std::signal(SIGXFSZ, SIG_IGN);
  return Deadline(by_signal);
}

void outlive_listeners() {
  std::signal(SIGPIPE, SIG_IGN);
  const auto stop = [](int) { by_signal.cancel(); };
  if (std::signal(SIGHUP, stop) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);
}

}  // namespace isoproof
