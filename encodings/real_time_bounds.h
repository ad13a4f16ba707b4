// Real time bounds a read's sources. Of the key's writers that ended before the read began, take
// the last to start: the overwriter. A write that ended before the overwriter began is gone when
// the read takes place, and one that began after the read ended is yet to come. On a busy register
// that leaves a handful of sources out of thousands.
#pragma once

#include <limits>
#include <vector>

#include "encodings/demands.h"

namespace isoproof {

// When a transaction can take effect. One that real time does not bind has no start, and one of
// unknown outcome has no end.
struct Lifetime {
  Time start;
  Time end;
  TxnId transaction;

  static Lifetime of(const History& history, Demands demands, TxnId t) {
    constexpr Time kAlways = std::numeric_limits<Time>::min();
    constexpr Time kNever = std::numeric_limits<Time>::max();
    const bool bound = demands.has_any(kRealTime);
    return {bound ? history.start(t).value_or(kAlways) : kAlways, history.end(t).value_or(kNever),
            t};
  }
  bool precedes(const Lifetime& other) const { return end < other.start; }
};

// Some writers of one key, none of them aborted.
class TimedWriters {
 public:
  explicit TimedWriters(std::vector<Lifetime> writers);

  // Null if none ended before the reader began.
  const Lifetime* overwriter(const Lifetime& reader) const {
    const std::size_t ended = count_ended_before(reader.start);
    return ended == 0 ? nullptr : &by_end_[last_to_start_[ended - 1]];
  }

  // Calls `visit` with each writer that is neither gone nor yet to come.
  template <typename Visit>
  void for_each_possible(const Lifetime& reader, const Lifetime* overwriter,
                         const Visit& visit) const {
    std::size_t i = overwriter == nullptr ? 0 : count_ended_before(overwriter->start);
    while (i < by_end_.size()) {
      const bool too_late = reader.precedes(by_end_[i]);
      if (!too_late) visit(by_end_[i].transaction);
      i = too_late ? next_to_start_earlier_[i] : i + 1;
    }
  }

 private:
  std::size_t count_ended_before(Time time) const;

  std::vector<Lifetime> by_end_;
  // For each place: of the writers up to it, the last to start.
  std::vector<std::uint32_t> last_to_start_;
  // For each place: the next whose writer started before this one's.
  std::vector<std::uint32_t> next_to_start_earlier_;
};

}  // namespace isoproof
