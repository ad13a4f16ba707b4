#pragma once

#include <cstddef>
#include <functional>

namespace isoproof {

// What is left of a task once its work is done: showing it.
using Delivery = std::function<void()>;

// Runs `task(0)` to `task(count - 1)` on up to `workers` of the pool's threads, and their
// deliveries one at a time in that order. An exception ends the run, and is thrown again here.
void run_in_order(std::size_t count, std::size_t workers,
                  const std::function<Delivery(std::size_t)>& task);

}  // namespace isoproof
