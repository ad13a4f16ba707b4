#include <algorithm>
#include <array>
#include <bit>

#include "kernel/replay/sees_reached.h"

namespace isoproof::replaying {
namespace {

constexpr std::size_t kBatchSize = 256;

// A set of the readers of one batch.
class Bits {
 public:
  static Bits only(std::size_t bit) {
    Bits bits;
    bits.words_[bit / 64] = std::uint64_t{1} << bit % 64;
    return bits;
  }
  void operator|=(const Bits& other) {
    for (std::size_t i = 0; i < words_.size(); ++i) words_[i] |= other.words_[i];
  }
  bool meets(const Bits& other) const {
    std::uint64_t common = 0;
    for (std::size_t i = 0; i < words_.size(); ++i) common |= words_[i] & other.words_[i];
    return common != 0;
  }
  bool any() const { return meets(*this); }
  bool operator==(const Bits&) const = default;

 private:
  std::array<std::uint64_t, kBatchSize / 64> words_{};
};

class Sweeper {
 public:
  Sweeper(const Dependencies& graph, const Deadline& deadline)
      : graph_(graph),
        timeline_(graph.timeline()),
        pacer_(deadline),
        slots_(timeline_.history().key_count(), 0) {}

  // `batch` is in the order of the execution.
  std::optional<Miss> run(std::span<const Reader> batch) {
    floor_ = std::ranges::min(batch, {}, &Reader::floor).floor;
    for (top_ = batch.back().state; graph_.sealed_below(top_) != top_;) ++top_;
    base_ = index(graph_.node(floor_ + 1));
    reached_by_.assign(index(graph_.node(top_ + 1)) - base_, {});
    watches_.clear();
    for (std::uint32_t bit = 0; bit < batch.size(); ++bit) {
      pass_on(graph_.node(batch[bit].state), Bits::only(bit));
      for (const Exposed& op : graph_.exposed(batch[bit])) {
        watches_.push_back({op, batch[bit].state, bit});
      }
    }
    spread();
    return look_for_miss();
  }

 private:
  struct Watch {
    Exposed exposed;
    StateIndex reader;
    std::uint32_t bit;
  };

  // True if that changed a later node, which the sweep has already left behind.
  bool pass_on(NodeId from, Bits readers) {
    bool changed_later = false;
    for (const NodeId target : graph_.edges(from)) {
      if (index(target) < base_) continue;
      Bits& known = reached_by_[index(target) - base_];
      if (target < from) {
        known |= readers;
        continue;
      }
      const Bits before = known;
      known |= readers;
      changed_later |= known != before;
    }
    return changed_later;
  }

  void spread() {
    for (bool again = true; again;) {
      again = false;
      for (std::size_t at = reached_by_.size(); at-- > 0;) {
        pacer_.tick();
        if (reached_by_[at].any()) again |= pass_on(id_at<NodeId>(base_ + at), reached_by_[at]);
      }
    }
  }

  // Goes forwards. Once past last(o), o's reader must not reach any writer of o's key.
  std::optional<Miss> look_for_miss() {
    std::ranges::sort(watches_, {}, [](const Watch& watch) { return watch.exposed.last; });
    watchers_.assign(1, {});
    auto next = watches_.begin();
    for (StateIndex state = floor_ + 1; state <= top_; ++state) {
      for (; next != watches_.end() && next->exposed.last < state; ++next) start(*next);
      const Bits& readers = reached_by_[index(graph_.node(state)) - base_];
      if (!readers.any()) continue;
      for (const Operation& op : timeline_.history().ops(timeline_.producer(state))) {
        if (op.is_read() || !readers.meets(watchers_[slots_[op.key()]])) continue;
        const Watch& missed = *std::find_if(watches_.begin(), next, [&](const Watch& watch) {
          return watch.exposed.key == op.key() && readers.meets(Bits::only(watch.bit));
        });
        return Miss{missed.reader, missed.exposed.op, state};
      }
    }
    for (const Watch& watch : watches_) slots_[watch.exposed.key] = 0;
    return std::nullopt;
  }

  void start(const Watch& watch) {
    std::uint32_t& slot = slots_[watch.exposed.key];
    if (slot == 0) {
      slot = static_cast<std::uint32_t>(watchers_.size());
      watchers_.emplace_back();
    }
    watchers_[slot] |= Bits::only(watch.bit);
  }

  const Dependencies& graph_;
  const Timeline& timeline_;
  Pacer pacer_;
  // The batch concerns the states after `floor_` up to `top_`, whose nodes start at `base_`.
  StateIndex floor_ = 0;
  StateIndex top_ = 0;
  std::uint32_t base_ = 0;
  std::vector<Bits> reached_by_;
  std::vector<Watch> watches_;
  // Each key's place in `watchers_`, where place 0 stays empty.
  IdVector<KeyId, std::uint32_t> slots_;
  std::vector<Bits> watchers_;
};

// Readers that look equally far back share a batch, so one very stale read slows no others.
enum class RangeId : std::uint32_t {};
constexpr std::size_t kRangeCount = 12;

RangeId range_of(const Reader& reader) {
  return id_at<RangeId>(std::bit_width((reader.state - reader.floor) / (4 * kBatchSize)) / 2);
}

}  // namespace

std::optional<Miss> find_miss(const Dependencies& graph, const Deadline& deadline) {
  const Groups<RangeId, Reader> ranges(kRangeCount, [&](const auto& emit) {
    for (const Reader& reader : graph.readers()) emit(range_of(reader), reader);
  });
  Sweeper sweeper(graph, deadline);
  for (const RangeId range : ids<RangeId>(kRangeCount)) {
    for (std::span<const Reader> rest = ranges[range]; !rest.empty();) {
      const std::span<const Reader> batch = rest.first(std::min(rest.size(), kBatchSize));
      if (const std::optional<Miss> miss = sweeper.run(batch)) return miss;
      rest = rest.subspan(batch.size());
    }
  }
  return std::nullopt;
}

}  // namespace isoproof::replaying
