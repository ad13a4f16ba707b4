#pragma once

#include <atomic>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "support/thread_pool.h"

namespace isoproof {

// Touching fresh memory can take longer than filling it. This has an idle thread do the touching,
// for areas that are being filled from front to back, all at the same pace. It changes no byte, so
// it does no harm if an area is freed meanwhile.
class Prefaulter {
 public:
  explicit Prefaulter(std::vector<std::span<const std::byte>> areas);

  // The areas are filled up to this share, from 0 to 1.
  void keep_ahead_of(double share);

 private:
  void catch_up();

  const std::vector<std::span<const std::byte>> areas_;
  std::size_t steps_ = 0;
  std::size_t done_ = 0;
  std::atomic<std::size_t> wanted_ = 0;
  std::atomic<bool> is_offered_ = false;
  std::optional<Offer> offer_;
};

}  // namespace isoproof
