#include "frontend/campaign/in_order.h"

#include <mutex>
#include <utility>
#include <vector>

#include "support/thread_pool.h"

namespace isoproof {

void run_in_order(std::size_t count, std::size_t workers,
                  const std::function<Delivery(std::size_t)>& task) {
  std::mutex mutex;
  std::vector<Delivery> waiting(count);
  std::size_t delivered = 0;
  for_each_until(count, workers, [&](std::size_t i) {
    Delivery delivery = task(i);
    const std::lock_guard lock(mutex);
    waiting[i] = std::move(delivery);
    for (; delivered < count && waiting[delivered]; ++delivered) {
      std::exchange(waiting[delivered], nullptr)();
    }
    return true;
  });
}

}  // namespace isoproof
