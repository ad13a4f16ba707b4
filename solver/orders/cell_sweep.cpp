#include "solver/orders/cell_sweep.h"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <numeric>

#include "support/intern_table.h"

namespace isoproof::solver {
namespace {

// Of the states met between two ends, about one in this many is kept.
constexpr std::size_t kVisitsPerState = 8;
// While none has been kept it looks further, but not at every subset of the writers under way.
constexpr std::size_t kVisitsPerStateAtMost = 128;

class CellSweep {
 public:
  CellSweep(std::span<const Access> accesses, ContentId initial, std::size_t width,
            const Deadline& deadline)
      : accesses_(accesses),
        width_(width),
        pacer_(deadline),
        states_{{0, initial}},
        slot_of_(accesses.size()),
        buckets_(std::bit_ceil(2 * kVisitsPerState * width)) {}

  CellOutcome run() && {
    std::vector<std::uint32_t> by_start(accesses_.size());
    std::iota(by_start.begin(), by_start.end(), 0);
    std::ranges::stable_sort(by_start, {},
                             [&](std::size_t i) { return accesses_[i].bounds.earliest; });
    auto next = by_start.begin();
    std::vector<std::size_t> turning_points;
    for (std::size_t i = 0; i < accesses_.size() && !accesses_[i].optional; ++i) {
      for (; next != by_start.end() && !accesses_[i].bounds.precedes(accesses_[*next].bounds);
           ++next) {
        if (!begin(*next)) return {CellOutcome::Kind::too_wide};
      }
      const std::size_t spent = spendings_[states_.front().spent].size();
      end(i);
      if (states_.empty() && dropped_any_) return {CellOutcome::Kind::too_wide};
      if (states_.empty() || spendings_[states_.front().spent].size() > spent)
        turning_points.push_back(i);
      if (states_.empty()) return {CellOutcome::Kind::refuted, {}, std::move(turning_points)};
      settle_common_spending();
    }
    return {CellOutcome::Kind::ordered, order_to(states_.front())};
  }

 private:
  using Slots = std::uint64_t;
  enum class KindId : std::uint32_t {};
  enum class SpendingId : std::uint32_t {};
  enum class MoveId : std::uint32_t {};
  enum class VisitId : std::uint32_t {};

  // Optional writers that are interchangeable, as far as they have begun.
  struct Kind {
    ContentId needs;
    ContentId gives;
    std::vector<PointId> points = {};
    // By every state.
    std::size_t spent = 0;
  };
  struct State {
    // Those under way that have taken place.
    Slots done;
    ContentId content;
    SpendingId spent{0};
    MoveId last_move = kNone<MoveId>;
    // An optional writer gave the content, and nobody has read it yet.
    bool unread = false;
  };
  struct Move {
    PointId point;
    MoveId previous;
  };
  // A state that has been reached, with the move that leads there.
  struct Arrival {
    State state;
    PointId point;
  };
  struct Visit {
    State state;
    std::size_t bucket;
    VisitId next;
  };

  template <typename Call>
  void for_each_slot(Slots slots, const Call& call) const {
    for (; slots != 0; slots &= slots - 1) {
      const int slot = std::countr_zero(slots);
      call(Slots{1} << slot, *in_slot_[slot]);
    }
  }

  bool begin(std::size_t place) {
    const Access& access = accesses_[place];
    if (access.optional) {
      const auto [known, is_new] = kind_ids_.try_emplace({access.gives, access.needs});
      if (is_new) known->second = kinds_.add({access.needs, access.gives});
      kinds_[known->second].points.push_back(access.point);
      return true;
    }
    if (~under_way_ == 0) return false;
    const int slot = std::countr_one(under_way_);
    slot_of_[place] = static_cast<std::uint8_t>(slot);
    in_slot_[slot] = &access;
    under_way_ |= Slots{1} << slot;
    if (access.gives == kNone<ContentId> || access.gives == access.needs)
      readers_ |= Slots{1} << slot;
    return true;
  }

  // Takes each state forward, by every route, until the access has taken place. Those that have
  // spent least go first, so that they are there to better the rest.
  void end(std::size_t place) {
    const Slots ending = Slots{1} << slot_of_[place];
    find_useful_kinds();
    const std::size_t least = spendings_[states_.front().spent].size();
    for (const State& state : states_) arrive(state, kNone<PointId>, least);
    states_.clear();
    // NOLINTNEXTLINE(modernize-loop-convert): expand() adds to it.
    for (std::size_t more = 0; more < arrivals_.size(); ++more) {
      for (std::size_t i = 0; i < arrivals_[more].size(); ++i) {
        pacer_.tick();
        const std::size_t most_visits =
            width_ * (states_.empty() ? kVisitsPerStateAtMost : kVisitsPerState);
        if (states_.size() == width_ || visits_.size() >= most_visits) {
          dropped_any_ = true;
          break;
        }
        State state = arrivals_[more][i].state;
        if (!visit(state, arrivals_[more][i].point)) continue;
        if ((state.done & ending) != 0) {
          state.done &= ~ending;
          states_.push_back(state);
        } else {
          expand(state, ending, least);
        }
      }
      arrivals_[more].clear();
    }
    for (const Visit& past : visits_) buckets_[past.bucket].first = kNone<VisitId>;
    visits_.clear();
    under_way_ &= ~ending;
    readers_ &= ~ending;
  }

  void arrive(const State& state, PointId point, std::size_t least) {
    const std::size_t more = spendings_[state.spent].size() - least;
    if (more >= arrivals_.size()) arrivals_.resize(more + 1);
    arrivals_[more].push_back({state, point});
  }

  // Makes the move, and lets every reader take place that can, which never costs an order. Returns
  // false if the result is no better than a state that was met before.
  bool visit(State& state, PointId move) {
    Slots served = 0;
    for_each_slot(readers_ & ~state.done, [&](Slots slot, const Access& reader) {
      if (reader.needs == state.content || reader.needs == kNone<ContentId>) served |= slot;
    });
    state.done |= served;
    state.unread = state.unread && served == 0;
    const std::size_t bucket = mix(mix(state.done) + index(state.content)) & (buckets_.size() - 1);
    for (VisitId id = buckets_[bucket].first; id != kNone<VisitId>; id = visits_[id].next) {
      const State& other = visits_[id].state;
      pacer_.tick();
      if (other.done == state.done && other.content == state.content &&
          (other.spent == state.spent ||
           std::ranges::includes(spendings_[state.spent], spendings_[other.spent]))) {
        return false;
      }
    }
    if (move != kNone<PointId>) state.last_move = moves_.add({move, state.last_move});
    for_each_slot(served, [&](Slots, const Access& reader) {
      state.last_move = moves_.add({reader.point, state.last_move});
    });
    buckets_[bucket].first = visits_.add({state, bucket, buckets_[bucket].first});
    return true;
  }

  void expand(const State& state, Slots ending, std::size_t least) {
    // Spending an optional writer is pointless if its write is replaced unread.
    const auto can_follow = [&](ContentId needs) {
      return needs == kNone<ContentId> ? !state.unread : needs == state.content;
    };
    const auto take_place = [&](Slots slot, const Access& writer) {
      if (can_follow(writer.needs))
        arrive({state.done | slot, writer.gives, state.spent, state.last_move}, writer.point,
               least);
    };
    const Slots writers = under_way_ & ~readers_ & ~state.done;
    for_each_slot(writers & ending, take_place);
    for_each_slot(writers & ~ending, take_place);
    for (const KindId id : useful_) {
      const Kind& kind = kinds_[id];
      if (kind.gives == state.content || !can_follow(kind.needs)) continue;
      const std::size_t spent =
          kind.spent +
          static_cast<std::size_t>(std::ranges::upper_bound(spendings_[state.spent], id) -
                                   std::ranges::lower_bound(spendings_[state.spent], id));
      if (spent == kind.points.size()) continue;
      arrive({state.done, kind.gives, with_one_more(state.spent, id), state.last_move, true},
             kind.points[spent], least);
    }
  }

  SpendingId with_one_more(SpendingId spent, KindId kind) {
    const auto [known, is_new] = successors_.try_emplace({spent, kind});
    if (is_new) {
      std::vector<KindId> kinds = spendings_[spent];
      kinds.insert(std::ranges::upper_bound(kinds, kind), kind);
      pacer_.tick(kinds.size());
      known->second = spendings_.add(std::move(kinds));
    }
    return known->second;
  }

  // Those that give what an access under way needs, directly or through others.
  void find_useful_kinds() {
    useful_.clear();
    if (kinds_.empty()) return;
    wanted_.clear();
    const auto want = [&](ContentId content) {
      if (content != kNone<ContentId> && std::ranges::find(wanted_, content) == wanted_.end())
        wanted_.push_back(content);
    };
    for_each_slot(under_way_, [&](Slots, const Access& access) { want(access.needs); });
    for (std::size_t i = 0; i < wanted_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows.
      for (auto at = kind_ids_.lower_bound({wanted_[i], ContentId{0}});
           at != kind_ids_.end() && at->first.first == wanted_[i]; ++at) {
        const Kind& kind = kinds_[at->second];
        if (kind.spent == kind.points.size()) continue;
        useful_.push_back(at->second);
        want(kind.needs);
      }
    }
  }

  // What every state has spent need not be carried along.
  void settle_common_spending() {
    const SpendingId common = states_.front().spent;
    if (common == SpendingId{0} ||
        !std::ranges::all_of(states_, [&](const State& s) { return s.spent == common; }))
      return;
    for (const KindId id : spendings_[common]) ++kinds_[id].spent;
    for (State& state : states_) state.spent = SpendingId{0};
    spendings_.resize(1);
    successors_.clear();
  }

  std::vector<PointId> order_to(const State& state) const {
    std::vector<PointId> order;
    for (MoveId id = state.last_move; id != kNone<MoveId>; id = moves_[id].previous)
      order.push_back(moves_[id].point);
    std::ranges::reverse(order);
    return order;
  }

  struct Bucket {
    VisitId first = kNone<VisitId>;
  };

  std::span<const Access> accesses_;
  std::size_t width_;
  Pacer pacer_;
  // In ascending order of how much they have spent.
  std::vector<State> states_;
  bool dropped_any_ = false;
  IdVector<MoveId, Move> moves_;

  // Each required access has a slot from its start to its end.
  std::array<const Access*, 64> in_slot_{};
  std::vector<std::uint8_t> slot_of_;
  Slots under_way_ = 0;
  // Those that leave the content as it is.
  Slots readers_ = 0;

  IdVector<KindId, Kind> kinds_;
  // By what they give, and then by what they need.
  std::map<std::pair<ContentId, ContentId>, KindId> kind_ids_;
  std::vector<KindId> useful_;
  std::vector<ContentId> wanted_;
  // Ascending, with a kind once for each writer of it.
  IdVector<SpendingId, std::vector<KindId>> spendings_{std::vector<KindId>{}};
  std::map<std::pair<SpendingId, KindId>, SpendingId> successors_;

  // For the end at hand. Arrivals are by how many more they have spent than the thriftiest.
  std::vector<std::vector<Arrival>> arrivals_;
  IdVector<VisitId, Visit> visits_;
  std::vector<Bucket> buckets_;
};

}  // namespace

CellOutcome order_accesses(std::span<const Access> accesses, ContentId initial, std::size_t width,
                           const Deadline& deadline) {
  return CellSweep(accesses, initial, width, deadline).run();
}

}  // namespace isoproof::solver
