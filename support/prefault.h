#pragma once

#include <cstddef>
#include <span>
#include <thread>
#include <vector>

namespace isoproof {

// Touching fresh memory can take longer than filling it. This has another core do the touching, for
// areas that are about to be filled from front to back, all at the same pace. It changes no byte,
// so it does no harm if an area is freed meanwhile. Destroying the thread stops it.
std::jthread prefault(std::vector<std::span<const std::byte>> areas);

}  // namespace isoproof
