#include "support/parallel.h"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <system_error>
#include <thread>
#include <vector>

namespace isoproof {
namespace {

// With fewer transactions, a call is over before a thread has started.
constexpr std::size_t kWorthAThread = 2000;
// Each thread holds a whole problem in memory.
constexpr std::size_t kMostThreads = 4;

}  // namespace

std::size_t core_count() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
  return std::max(1U, std::thread::hardware_concurrency());
}

void for_each_until(std::size_t count, std::size_t size,
                    const std::function<bool(std::size_t)>& work) {
  std::atomic<std::size_t> next{0};
  const auto take_turns = [&] {
    try {
      for (std::size_t i = next++; i < count; i = next++) {
        if (!work(i)) next = count;
      }
    } catch (...) {
      next = count;
      throw;
    }
  };
  std::vector<std::future<void>> helpers;
  if (size >= kWorthAThread && count > 1) {
    const std::size_t threads = std::min<std::size_t>({count, kMostThreads, core_count()});
    try {
      while (helpers.size() + 1 < threads)
        helpers.push_back(std::async(std::launch::async, take_turns));
    } catch (const std::system_error&) {
      // Fewer threads do the same work.
    }
  }
  take_turns();
  for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace isoproof
