#include "support/prefault.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <system_error>

#include "support/thread_pool.h"

namespace isoproof {
namespace {

// A step holds a lock that allocations need, so it must be short.
constexpr std::size_t kStepBytes = std::size_t{1} << 21;
constexpr std::size_t kStepsWorthAThread = 16;

void populate(std::span<const std::byte> area) {
#ifdef MADV_POPULATE_WRITE
  const std::size_t excess = reinterpret_cast<std::uintptr_t>(area.data()) % getpagesize();
  madvise(const_cast<std::byte*>(area.data() - excess), area.size() + excess, MADV_POPULATE_WRITE);
#endif
}

}  // namespace

std::jthread prefault(std::vector<std::span<const std::byte>> areas) try {
  std::size_t steps = 0;
  for (const std::span<const std::byte> area : areas) steps += area.size() / kStepBytes;
  if (steps < kStepsWorthAThread || core_count() == 1) return {};
  return std::jthread([areas = std::move(areas), steps](const std::stop_token& stop) {
    for (std::size_t step = 0; step < steps && !stop.stop_requested(); ++step) {
      for (const std::span<const std::byte> area : areas) {
        const std::size_t share = area.size() / steps;
        if (share > 0) populate(area.subspan(step * share, share));
      }
    }
  });
} catch (const std::system_error&) {
  return {};
}

}  // namespace isoproof
