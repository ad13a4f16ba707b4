#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string_view>
#include <utility>
#include <vector>

#include "support/id.h"

namespace isoproof {

constexpr std::uint64_t mix(std::uint64_t bits) {
  bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15ULL;
  bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9ULL;
  return bits ^ bits >> 32;
}

inline std::uint64_t hash_of(std::string_view text) {
  if (text.size() > sizeof(std::uint64_t)) return std::hash<std::string_view>{}(text);
  std::uint64_t word = 0;
  for (const char c : text) word = word << 8 | static_cast<unsigned char>(c);
  return mix(word);
}

// A hash set of ids whose contents live elsewhere: eight bytes a slot, with open addressing.
// `matches` is asked only about ids whose hash has the same low 32 bits.
template <Id T>
class InternTable {
 public:
  // Returns the id for which `matches(id)` is true, or stores and returns `create()`. Creating
  // kNone stores nothing.
  template <typename Matches, typename Create>
  T intern(std::uint64_t full_hash, const Matches& matches, const Create& create) {
    if (size_ * 5 >= slots_.size() * (slots_.size() < kCachedSlots ? 2 : 4))
      rehash(std::max<std::size_t>(16, slots_.size() * 2));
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
    if (!slots_.empty()) __builtin_prefetch(&slots_[home(full_hash)]);
  }

  std::size_t size() const { return size_; }
  void reserve(std::size_t count) {
    if (count * 5 > slots_.size() * 4) rehash(count + count / 2 + 16);
  }

 private:
  // A table that fits in the cache is kept sparse, since there a collision costs more than a
  // lookup.
  static constexpr std::size_t kCachedSlots = 1 << 15;

  struct Slot {
    std::uint32_t hash = 0;
    T id = kNone<T>;
  };

  // Scales the hash rather than masking it, so the table may have any size.
  std::size_t home(std::uint64_t hash) const { return (hash & 0xffffffffU) * slots_.size() >> 32; }

  // The slot that matches, or else the free one where it belongs.
  template <typename Matches>
  std::size_t probe(std::uint64_t full_hash, const Matches& matches) const {
    const auto hash = static_cast<std::uint32_t>(full_hash);
    for (std::size_t at = home(hash);; at = at + 1 == slots_.size() ? 0 : at + 1) {
      const Slot& slot = slots_[at];
      if (slot.id == kNone<T> || (slot.hash == hash && matches(slot.id))) return at;
    }
  }

  void rehash(std::size_t slot_count) {
    const std::vector<Slot> old = std::exchange(slots_, {});
    slots_.resize(slot_count);
    for (const Slot& slot : old) {
      if (slot.id != kNone<T>) slots_[probe(slot.hash, [](T) { return false; })] = slot;
    }
  }

  std::vector<Slot> slots_;
  std::size_t size_ = 0;
};

}  // namespace isoproof
