#pragma once

#include <cstddef>
#include <functional>

namespace isoproof {

// How many this process may run on.
std::size_t core_count();

// Calls `work` for 0, 1, ... up to `count`, and hands out no more once a call returns false or
// throws. Every lower number has then been worked on too. `size` is about how many transactions one
// call goes through: large calls run on several cores.
void for_each_until(std::size_t count, std::size_t size,
                    const std::function<bool(std::size_t)>& work);

}  // namespace isoproof
