// Reachability in a line whose edges lead forward. Each position has a row of bits for a band of
// the positions just before it. All that is older than the band counts as reaching it.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace isoproof {

class ReachBand {
 public:
  using Position = std::size_t;

  ReachBand(std::size_t positions, std::size_t words) : words_(words), bits_(positions * words) {}

  std::size_t words() const { return words_; }
  bool is_in_band(Position earlier, Position p) const { return words_back(earlier, p) < words_; }
  bool has(Position p, Position earlier) const {
    return !is_in_band(earlier, p) || (row(p)[words_back(earlier, p)] >> earlier % 64 & 1) != 0;
  }

  void clear(Position p) { std::fill_n(row(p), words_, 0); }
  void add(Position p, Position earlier) {
    if (is_in_band(earlier, p)) row(p)[words_back(earlier, p)] |= std::uint64_t{1} << earlier % 64;
  }
  // Adds `earlier` and all its past. If it is there already, so must its past be.
  void inherit(Position p, Position earlier) {
    if (has(p, earlier)) return;
    add(p, earlier);
    const std::size_t shift = words_back(earlier, p);
    std::uint64_t* __restrict to = row(p) + shift;
    const std::uint64_t* __restrict from = row(earlier);
    for (std::size_t i = 0, count = words_ - shift; i < count; ++i) to[i] |= from[i];
  }
  // How much of the past of `earlier` is new to `p`.
  std::size_t news(Position p, Position earlier) const {
    const std::size_t shift = words_back(earlier, p);
    std::size_t count = 0;
    for (std::size_t i = shift; i < words_; ++i)
      count += std::popcount(row(earlier)[i - shift] & ~row(p)[i]);
    return count;
  }

 private:
  static std::size_t words_back(Position earlier, Position p) { return p / 64 - earlier / 64; }
  std::uint64_t* row(Position p) { return &bits_[p * words_]; }
  const std::uint64_t* row(Position p) const { return &bits_[p * words_]; }

  std::size_t words_;
  std::vector<std::uint64_t> bits_;
};

}  // namespace isoproof
