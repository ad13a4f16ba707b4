#include "checker/hints/counting.h"

#include <algorithm>
#include <map>
#include <utility>

#include "encodings/real_time_bounds.h"

namespace isoproof::proving {
namespace {

constexpr Time kBeginning = std::numeric_limits<Time>::min();

struct Taker {
  Lifetime lifetime;
  OpId read;
};

struct Stretch {
  Time from;
  Time to;
};

// Whether the parent is a read state of the read, given that its transaction writes the key.
bool uses_up(Demands demands, const Operation& read) {
  return demands.has_any(
             {Demand::state_is_parent, Demand::no_write_conflict, Demand::sees_dependencies}) ||
         (read.is_item_read() &&
          demands.has_any({Demand::items_at_parent, Demand::written_items_at_parent}));
}

// The first stretch to end in which the takers that end outnumber the writers that start by more
// than those that are under way at its start make up for. Of those, the shortest.
std::optional<Stretch> find_stretch(std::span<const Taker> takers,
                                    std::span<const Lifetime> writers) {
  // At one time, starts come before ends, since those overlap.
  enum class Event : std::uint8_t { writer_starts, taker_starts, taker_ends, writer_ends };
  std::vector<std::pair<Time, Event>> events;
  for (const Taker& taker : takers) {
    events.insert(events.end(), {{taker.lifetime.start, Event::taker_starts},
                                 {taker.lifetime.end, Event::taker_ends}});
  }
  for (const Lifetime& writer : writers) {
    events.insert(events.end(),
                  {{writer.start, Event::writer_starts}, {writer.end, Event::writer_ends}});
  }
  std::ranges::sort(events);

  // Takers that have ended, less writers that have started.
  std::int64_t excess = 0;
  // Takers that have started, less all but one of the writers that have ended.
  std::int64_t before = 0;
  bool has_leftover = false;
  // Where a stretch may start: those with ever less to make up come first.
  std::vector<std::pair<std::int64_t, Time>> starts;
  for (const auto& [time, event] : events) {
    if (event == Event::writer_starts) --excess;
    if (event == Event::writer_ends && std::exchange(has_leftover, true)) --before;
    if (event == Event::taker_starts) {
      while (!starts.empty() && starts.back().first >= before) starts.pop_back();
      starts.emplace_back(before++, time);
    }
    if (event != Event::taker_ends || ++excess <= starts.front().first) continue;
    return Stretch{std::ranges::partition_point(
                       starts, [&](const auto& start) { return start.first < excess; })[-1]
                       .second,
                   time};
  }
  return std::nullopt;
}

Shortage shortage_in(Stretch stretch, std::span<const Taker> takers,
                     std::span<const Lifetime> writers) {
  Shortage shortage;
  Stretch covered{stretch.to, stretch.from};
  for (const auto& [lifetime, read] : takers) {
    if (lifetime.start < stretch.from || lifetime.end > stretch.to) continue;
    shortage.reads.push_back(read);
    covered = {std::min(covered.from, lifetime.start), std::max(covered.to, lifetime.end)};
  }
  for (const Lifetime& writer : writers) {
    if (writer.transaction == kInitialState || writer.end < covered.from) {
      shortage.has_leftover = true;
    } else if (writer.start <= covered.to) {
      shortage.writers.push_back(writer.transaction);
    }
  }
  return shortage;
}

}  // namespace

std::optional<Shortage> find_shortage(const Sources& sources, const Guarantee& guarantee,
                                      const Deadline& deadline) {
  const History& history = sources.history();
  if (guarantee.per_session() || !sources.has_ambiguous_reads()) return std::nullopt;
  const Demands demands = demands_of(guarantee);
  std::map<ValueId, std::vector<Taker>> by_value;
  IdVector<KeyId, OpId> last_read(history.key_count(), kNone<OpId>);
  Pacer pacer(deadline);
  for (const TxnId t : history.transactions()) {
    if (history.status(t) != Status::committed) continue;
    for (const OpId o : history.op_ids(t)) {
      pacer.tick();
      OpId& read = last_read[history.op(o).key()];
      if (sources.origin(o) == Origin::ambiguous && uses_up(demands, history.op(o))) read = o;
      if (!sources.is_last_write(o) || read == kNone<OpId> || index(read) < history.op_ids(t).first)
        continue;
      by_value[history.op(read).value()].push_back({Lifetime::of(history, demands, t), read});
    }
  }
  for (const auto& [value, takers] : by_value) {
    if (takers.size() < 2) continue;
    deadline.check();
    std::vector<Lifetime> writers;
    sources.for_each_candidate(kNone<TxnId>, takers[0].read, [&](TxnId w) {
      writers.push_back(w == kInitialState ? Lifetime{kBeginning, kBeginning, w}
                                           : Lifetime::of(history, demands, w));
    });
    const std::optional<Stretch> stretch = find_stretch(takers, writers);
    if (!stretch) continue;
    Shortage shortage = shortage_in(*stretch, takers, writers);
    if (shortage.reads.size() > shortage.writers.size() + (shortage.has_leftover ? 1 : 0))
      return shortage;
  }
  return std::nullopt;
}

}  // namespace isoproof::proving
