// The threads of one check. Work is only ever offered to them, and whoever offers it can also do
// it. So one thread is always enough, and nobody waits for a thread that never comes.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace isoproof {

// How many this process may run on.
std::size_t core_count();

class Offer;

// While it lives, it serves the thread that made it and its own. A pool that is made under another
// leaves the work to that one.
class ThreadPool {
 public:
  // `size` counts the calling thread, and 0 means one for each core. Threads start when needed.
  explicit ThreadPool(std::size_t size = 0);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  // Of the pool that serves this thread, or 1.
  static std::size_t size();

  // For a thread that would otherwise wait. It does brief offered work until `end`, or until
  // `has_news()`. Whoever makes that true calls notify().
  static void help_until(std::chrono::steady_clock::time_point end,
                         const std::function<bool()>& has_news);
  static void notify();

 private:
  friend class Offer;

  void serve();
  // Does an offer that is due, or else waits for one until `end`. An idle thread has no work of
  // its own to get back to.
  void take_offer(std::unique_lock<std::mutex>& lock, std::chrono::steady_clock::time_point end,
                  bool is_idle);

  std::size_t size_;
  std::mutex mutex_;
  std::condition_variable offered_;
  std::condition_variable finished_;
  std::vector<Offer*> offers_;
  std::vector<std::thread> threads_;
  std::size_t idle_ = 0;
  bool is_closing_ = false;
};

// Work that an idle thread of the pool may take, from `earliest` on.
class Offer {
 public:
  using Clock = std::chrono::steady_clock;
  enum class Span : std::uint8_t { brief, open_ended };

  explicit Offer(std::function<void()> work, Clock::time_point earliest = {},
                 Span span = Span::brief);
  Offer(const Offer&) = delete;
  Offer& operator=(const Offer&) = delete;
  ~Offer() { withdraw(); }

  // Both wait for a thread that has taken the work. If none has, the first drops it and the second
  // does it. The second also throws what the work threw.
  void withdraw();
  void complete();

 private:
  friend class ThreadPool;

  ThreadPool* const pool_;
  const std::function<void()> work_;
  const Clock::time_point earliest_;
  const Span span_;
  bool is_running_ = false;
  bool is_done_ = false;
  std::exception_ptr failure_;
};

// Calls `work` for 0, 1, ... up to `count`, and hands out no more once a call returns false or
// throws. Every lower number has then been worked on too. It uses at most `threads` of the pool.
void for_each_until(std::size_t count, std::size_t threads,
                    const std::function<bool(std::size_t)>& work);

// For calls that each go through so many transactions, and hold them in memory.
std::size_t threads_for(std::size_t transactions);

}  // namespace isoproof
