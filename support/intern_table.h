#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "support/id.h"

namespace isoproof {

constexpr std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15ULL;
  bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9ULL;
  return bits ^ bits >> 32;
}

// A hash set of ids whose contents live elsewhere: eight bytes a slot, with open addressing.
template <Id T>
class InternTable {
 public:
  // Returns the id for which `matches(id)` is true, or stores and returns `create()`. Creating
  // kNone stores nothing.
  template <typename Matches, typename Create>
  T intern(std::uint64_t full_hash, const Matches& matches, const Create& create) {
    if (size_ * 3 >= slots_.size() * 2) grow();
    Slot& slot = slots_[probe(full_hash, matches)];
    if (slot.id == kNone<T>) {
      slot = {static_cast<std::uint32_t>(full_hash), create()};
      size_ += slot.id == kNone<T> ? 0 : 1;
    }
    return slot.id;
  }

  // The id for which `matches(id)` is true, or kNone.
  template <typename Matches>
  T find(std::uint64_t full_hash, const Matches& matches) const {
    return slots_.empty() ? kNone<T> : slots_[probe(full_hash, matches)].id;
  }

  void insert_new(std::uint64_t full_hash, T id) {
    intern(
        full_hash, [](T) { return false; }, [&] { return id; });
  }

  // Starts to fetch what a lookup of this hash will need.
  void prefetch(std::uint64_t full_hash) const {
    if (!slots_.empty()) __builtin_prefetch(&slots_[full_hash & (slots_.size() - 1)]);
  }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    T id = kNone<T>;
  };

  // The slot that matches, or else the free one where it belongs.
  template <typename Matches>
  std::size_t probe(std::uint64_t full_hash, const Matches& matches) const {
    const auto hash = static_cast<std::uint32_t>(full_hash);
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
      const Slot& slot = slots_[at];
      if (slot.id == kNone<T> || (slot.hash == hash && matches(slot.id))) return at;
    }
  }

  void grow() {
    std::vector<Slot> larger(std::max<std::size_t>(16, slots_.size() * 2));
    const std::size_t mask = larger.size() - 1;
    for (const Slot& slot : slots_) {
      if (slot.id == kNone<T>) continue;
      std::size_t at = slot.hash & mask;
      while (larger[at].id != kNone<T>) at = (at + 1) & mask;
      larger[at] = slot;
    }
    slots_ = std::move(larger);
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

}  // namespace isoproof
