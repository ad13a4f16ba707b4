#include "frontend/campaign/in_order.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace isoproof {

void run_in_order(std::size_t count, std::size_t workers,
                  const std::function<Delivery(std::size_t)>& task) {
  std::atomic<std::size_t> started{0};
  std::mutex mutex;
  std::vector<Delivery> waiting(count);
  std::size_t delivered = 0;
  std::exception_ptr failure;

  const auto work = [&] {
    try {
      for (std::size_t i = started++; i < count; i = started++) {
        Delivery delivery = task(i);
        const std::lock_guard lock(mutex);
        waiting[i] = std::move(delivery);
        for (; delivered < count && waiting[delivered]; ++delivered) {
          std::exchange(waiting[delivered], nullptr)();
        }
      }
    } catch (...) {
      started = count;
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
    }
  };

  std::vector<std::jthread> helpers;
  try {
    while (helpers.size() + 1 < std::min(workers, count)) helpers.emplace_back(work);
  } catch (const std::system_error&) {
    // The threads that did start share the work.
  }
  work();
  helpers.clear();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace isoproof
