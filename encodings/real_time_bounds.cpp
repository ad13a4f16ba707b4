#include "encodings/real_time_bounds.h"

#include <algorithm>

namespace isoproof {

TimedWriters::TimedWriters(std::vector<Lifetime> writers)
    : by_end_(std::move(writers)),
      last_to_start_(by_end_.size()),
      next_to_start_earlier_(by_end_.size()) {
  const auto by_end = [](const Lifetime& w) { return std::tuple(w.end, w.start, w.transaction); };
  if (!std::ranges::is_sorted(by_end_, {}, by_end)) std::ranges::sort(by_end_, {}, by_end);
  const auto count = static_cast<std::uint32_t>(by_end_.size());
  for (std::uint32_t i = 0, last = 0; i < count; ++i) {
    if (by_end_[i].start >= by_end_[last].start) last = i;
    last_to_start_[i] = last;
  }
  for (std::uint32_t i = count; i-- > 0;) {
    std::uint32_t next = i + 1;
    while (next < count && by_end_[next].start >= by_end_[i].start)
      next = next_to_start_earlier_[next];
    next_to_start_earlier_[i] = next;
  }
}

std::size_t TimedWriters::count_ended_before(Time time) const {
  return std::ranges::lower_bound(by_end_, time, {}, &Lifetime::end) - by_end_.begin();
}

}  // namespace isoproof
