// Distinct index types. Each is an empty enum over 32 bits, so none converts to another.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace isoproof {

template <typename T>
concept Id = std::is_enum_v<T> && std::is_same_v<std::underlying_type_t<T>, std::uint32_t>;

template <Id T>
inline constexpr T kNone = T{0xffffffffU};

template <Id T>
constexpr std::uint32_t index(T id) {
  return static_cast<std::uint32_t>(id);
}

template <Id T>
constexpr T id_at(std::size_t position) {
  return T{static_cast<std::uint32_t>(position)};
}

// The ids from `first` up to, but without, `last`.
template <Id T>
struct IdRange {
  struct Iterator {
    std::uint32_t at;
    constexpr T operator*() const { return T{at}; }
    constexpr void operator++() { ++at; }
    constexpr bool operator==(const Iterator&) const = default;
  };
  std::uint32_t first = 0;
  std::uint32_t last = 0;

  constexpr Iterator begin() const { return {first}; }
  constexpr Iterator end() const { return {last}; }
  constexpr std::size_t size() const { return last - first; }
  constexpr bool empty() const { return first == last; }
  std::vector<T> to_vector() const {
    std::vector<T> all;
    all.reserve(size());
    for (const T id : *this) all.push_back(id);
    return all;
  }
};

template <Id T>
constexpr IdRange<T> ids(std::size_t count) {
  return {0, static_cast<std::uint32_t>(count)};
}

// A vector that only one kind of id can index.
template <Id Key, typename T>
class IdVector : public std::vector<T> {
 public:
  using std::vector<T>::vector;
  decltype(auto) operator[](Key id) { return std::vector<T>::operator[](index(id)); }
  decltype(auto) operator[](Key id) const { return std::vector<T>::operator[](index(id)); }
  Key add(T item) {
    this->push_back(std::move(item));
    return id_at<Key>(this->size() - 1);
  }
};

}  // namespace isoproof
