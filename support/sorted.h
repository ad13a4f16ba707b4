// Sets kept as ascending vectors.
#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

namespace isoproof {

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
