#include "frontend/picture/neighbourhood.h"

#include <algorithm>
#include <limits>
#include <queue>
#include <tuple>

#include "support/sorted.h"

namespace isoproof::picture {
namespace {

constexpr std::uint64_t kWeightAwayFromFocus = 4;
constexpr std::size_t kTransactionsPerLookAtClock = 100'000;

struct Stretch {
  Time from;
  Time to;
};

// A transaction with one time only is placed at that moment.
std::optional<Stretch> stretch_of(const History& history, TxnId t, bool timed) {
  if (!timed) return Stretch{index(t), index(t)};
  const std::optional<Time> start = history.start(t);
  const std::optional<Time> end = history.end(t);
  if (start) return Stretch{*start, end.value_or(*start)};
  if (end) return Stretch{*end, *end};
  return std::nullopt;
}

// Unsigned, since two times can be further apart than a time can say.
std::uint64_t weighted_distance(Stretch stretch, Time at, std::uint64_t weight) {
  const auto nearest = static_cast<std::uint64_t>(std::max(stretch.from, std::min(at, stretch.to)));
  const auto moment = static_cast<std::uint64_t>(at);
  const std::uint64_t distance = at < stretch.from ? nearest - moment : moment - nearest;
  return std::min(distance, std::numeric_limits<std::uint64_t>::max() / weight) * weight;
}

class NeighbourSearch {
 public:
  NeighbourSearch(const std::vector<Time>& moments, Stretch focus, std::size_t most)
      : focus_(focus), most_(most) {
    for (const Time at : moments) {
      found_.anchors.push_back({at, at == focus.from || at == focus.to ? 1 : kWeightAwayFromFocus});
    }
  }

  void consider(TxnId t, Stretch stretch) {
    const std::uint64_t to_focus = std::min(weighted_distance(stretch, focus_.from, 1),
                                            weighted_distance(stretch, focus_.to, 1));
    std::uint64_t distance = to_focus;
    const auto approach = [&](const Neighbourhood::Anchor& anchor) {
      distance = std::min(distance, weighted_distance(stretch, anchor.at, anchor.weight));
    };
    const auto next =
        std::ranges::lower_bound(found_.anchors, stretch.from, {}, &Neighbourhood::Anchor::at);
    if (next != found_.anchors.begin()) approach(*(next - 1));
    if (next != found_.anchors.end()) {
      approach(*next);
      if (stretch.to < next->at) ++next->between;
    }
    if (distance == 0) ++running_;
    // One more than is wanted, which marks the horizon.
    const Candidate candidate{distance, to_focus, t};
    if (nearest_.size() > most_ && nearest_.top() < candidate) return;
    nearest_.push(candidate);
    if (nearest_.size() > most_ + 1) nearest_.pop();
  }

  Neighbourhood finish() && {
    if (nearest_.size() > most_) {
      found_.horizon = std::get<0>(nearest_.top());
      nearest_.pop();
    }
    for (; !nearest_.empty(); nearest_.pop()) {
      const auto [distance, to_focus, t] = nearest_.top();
      // Some but not all of those at one distance would pass for all.
      if (distance == 0 || distance != found_.horizon) found_.neighbours.push_back({t, distance});
    }
    std::ranges::reverse(found_.neighbours);
    found_.crowded_out = running_ - std::min(running_, most_);
    return std::move(found_);
  }

 private:
  // The distance to any anchor, and to the focus.
  using Candidate = std::tuple<std::uint64_t, std::uint64_t, TxnId>;

  Stretch focus_;
  std::size_t most_;
  Neighbourhood found_;
  std::priority_queue<Candidate> nearest_;
  std::size_t running_ = 0;
};

}  // namespace

bool are_timed(const History& history, std::span<const TxnId> culprits) {
  return std::ranges::all_of(culprits, [&](TxnId t) { return history.start(t) || history.end(t); });
}

std::optional<Neighbourhood> neighbourhood_of(const History& history,
                                              std::span<const TxnId> culprits, TxnId focus,
                                              std::size_t most, const Deadline& deadline) {
  const bool timed = are_timed(history, culprits);
  std::vector<Time> moments;
  Stretch focused{};
  for (const TxnId t : culprits) {
    const Stretch stretch = stretch_of(history, t, timed).value_or(Stretch{});
    moments.insert(moments.end(), {stretch.from, stretch.to});
    if (t == focus) focused = stretch;
  }
  sort_unique(moments);
  NeighbourSearch search(moments, focused, most);
  auto next_culprit = culprits.begin();
  for (const TxnId t : history.transactions()) {
    if ((index(t) + 1) % kTransactionsPerLookAtClock == 0 && deadline.expired()) return {};
    if (next_culprit != culprits.end() && *next_culprit == t) {
      ++next_culprit;
    } else if (const std::optional<Stretch> stretch = stretch_of(history, t, timed)) {
      search.consider(t, *stretch);
    }
  }
  return std::move(search).finish();
}

}  // namespace isoproof::picture
