#include "frontend/report/progress.h"

#include <unistd.h>

#include <cstdio>
#include <system_error>

namespace isoproof {

Progress::Progress(const Deadline& interruption)
    : interruption_(interruption), terminal_(Terminal::of(STDERR_FILENO)) {
  try {
    if (is_shown()) painter_ = std::thread([this] { redraw_until_done(); });
  } catch (const std::system_error&) {
    terminal_.is_interactive = false;
  }
}

Progress::~Progress() {
  if (!painter_.joinable()) return;
  {
    const auto paused = pause();
    is_done_ = true;
  }
  finished_.notify_one();
  painter_.join();
}

void Progress::say(std::string status) {
  // The end says most, and a line that wraps could not be erased.
  constexpr std::size_t kClockWidth = 16;
  std::string_view end = status;
  while (display_width(end) + kClockWidth > terminal_.width) end.remove_prefix(1);
  while (!end.empty() && (end.front() & 0xc0) == 0x80) end.remove_prefix(1);
  if (end.size() < status.size()) status = std::string("...").append(end);
  const std::lock_guard lock(mutex_);
  status_ = std::move(status);
}

std::unique_lock<std::mutex> Progress::pause() {
  std::unique_lock lock(mutex_);
  erase();
  return lock;
}

// It allocates nothing, since memory may have run out.
void Progress::redraw_until_done() {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  for (auto wait = 400ms; !finished_.wait_for(lock, wait, [&] { return is_done_; }); wait = 100ms) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::fprintf(stderr, "\r[%.1f s] %s\x1b[K", elapsed.count(),
                 interruption_.is_cancelled() ? "stopping; Ctrl-C again quits" : status_.c_str());
    is_drawn_ = true;
  }
}

void Progress::erase() {
  if (is_drawn_) std::fputs("\r\x1b[K", stderr);
  is_drawn_ = false;
}

}  // namespace isoproof
