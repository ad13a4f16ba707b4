// Sets kept as ascending vectors.
#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

namespace isoproof {

// Stable. It asks once for each item's key, in their present order.
template <typename T, typename KeyOf>
void sort_by_key(std::vector<T>& items, const KeyOf& key_of) {
  using Keyed = std::pair<decltype(key_of(items[0])), T>;
  std::vector<Keyed> keyed;
  keyed.reserve(items.size());
  for (const T& item : items) keyed.emplace_back(key_of(item), item);
  std::ranges::stable_sort(keyed, {}, &Keyed::first);
  std::ranges::transform(keyed, items.begin(), &Keyed::second);
}

template <typename T>
void sort_unique(std::vector<T>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

template <typename A, typename B>
auto union_of(const A& a, const B& b) {
  std::vector<std::ranges::range_value_t<A>> result;
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(result));
  return result;
}

template <typename A, typename B>
auto intersection_of(const A& a, const B& b) {
  std::vector<std::ranges::range_value_t<A>> result;
  std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(result));
  return result;
}

template <typename A, typename B>
auto difference_of(const A& a, const B& b) {
  std::vector<std::ranges::range_value_t<A>> result;
  std::set_difference(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(result));
  return result;
}

}  // namespace isoproof
