#pragma once

#include <span>
#include <vector>

#include "support/id.h"

namespace isoproof {

// Items grouped by an id, in two flat arrays.
template <Id Key, typename Item>
class Groups {
 public:
  Groups() = default;

  // `produce(emit)` runs twice and must call `emit(key, item)` the same way both times: once to
  // count and once to fill. A group keeps its items in the order emitted.
  template <typename Producer>
  Groups(std::size_t keys, const Producer& produce) : starts_(keys + 2, 0) {
    produce([&](Key key, const Item&) { ++starts_[index(key) + 2]; });
    for (std::size_t i = 2; i < starts_.size(); ++i) starts_[i] += starts_[i - 1];
    items_.resize(starts_.back());
    produce([&](Key key, const Item& item) { items_[starts_[index(key) + 1]++] = item; });
  }

  std::span<const Item> operator[](Key key) const {
    return {items_.data() + starts_[index(key)], items_.data() + starts_[index(key) + 1]};
  }
  std::span<Item> operator[](Key key) {
    return {items_.data() + starts_[index(key)], items_.data() + starts_[index(key) + 1]};
  }
  std::size_t item_count() const { return items_.size(); }
  // Items are also numbered through all the groups.
  const Item& item(std::size_t place) const { return items_[place]; }
  std::size_t place_of(const Item& member) const { return &member - items_.data(); }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Item> items_;
};

}  // namespace isoproof
