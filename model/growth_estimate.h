#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace isoproof {

// Makes room in columns that will grow to `factor` times their size. Growing by doubling would
// touch twice the memory, and touching fresh memory is most of the time that loading takes.
struct Room {
  // Room that stays unused is never touched, so the estimate may be this much too low.
  static constexpr double kAmple = 1.25;

  double factor;
  // What the columns are expected to fill.
  std::vector<std::span<const std::byte>> areas = {};

  std::size_t expected(std::size_t count) const {
    return static_cast<std::size_t>(static_cast<double>(count) * factor);
  }

  template <typename... Columns>
  void make_in(Columns&... columns) {
    (make_in_one(columns), ...);
  }

 private:
  template <typename Column>
  void make_in_one(Column& column) {
    const std::size_t size = column.size();
    column.reserve(static_cast<std::size_t>(kAmple * static_cast<double>(expected(size))));
    areas.push_back(std::as_bytes(std::span(column.data(), expected(size)).subspan(size)));
  }
};

}  // namespace isoproof
