#include "support/prefault.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>

namespace isoproof {
namespace {

// A step holds a lock that allocations need, so it must be short.
constexpr std::size_t kStepBytes = std::size_t{1} << 21;
constexpr std::size_t kStepsWorthAThread = 16;
constexpr std::size_t kStepsAhead = 6;

void populate(std::span<const std::byte> area) {
#ifdef MADV_POPULATE_WRITE
  const std::size_t excess = reinterpret_cast<std::uintptr_t>(area.data()) % getpagesize();
  madvise(const_cast<std::byte*>(area.data() - excess), area.size() + excess, MADV_POPULATE_WRITE);
#endif
}

}  // namespace

Prefaulter::Prefaulter(std::vector<std::span<const std::byte>> areas) : areas_(std::move(areas)) {
  for (const std::span<const std::byte> area : areas_) steps_ += area.size() / kStepBytes;
  if (steps_ < kStepsWorthAThread || ThreadPool::size() == 1) steps_ = 0;
}

void Prefaulter::keep_ahead_of(double share) {
  const auto filled = static_cast<std::size_t>(share * static_cast<double>(steps_));
  const std::size_t wanted = std::min(filled + kStepsAhead, steps_);
  if (wanted <= wanted_) return;
  wanted_ = wanted;
  if (!is_offered_.exchange(true)) offer_.emplace([this] { catch_up(); });
}

void Prefaulter::catch_up() {
  for (; done_ < wanted_; ++done_) {
    for (const std::span<const std::byte> area : areas_) {
      const std::size_t share = area.size() / steps_;
      if (share > 0) populate(area.subspan(done_ * share, share));
    }
  }
  is_offered_ = false;
}

}  // namespace isoproof
