// Keeps points near their likely times, which leaves the search few choices. A real store's order
// is mostly close to the order of its replies, but for a few replies that came very late. So each
// point has a leash of its own on either side, and only those that are in the way are loosened.
//
// A leash ties a point to a tick: one of a chain of extra points that mark the time.
#pragma once

#include "solver/problem.h"

namespace isoproof::solver {

class Leashes {
 public:
  Leashes(const Problem& problem, std::span<const PointId> points);

  // In order. Their ids follow the problem's.
  std::span<const PointId> ticks() const { return ticks_; }
  std::uint32_t when(PointId tick) const;
  std::vector<Precedence> all() const;
  // These cannot all hold. Returns whether any leash is left.
  bool loosen(std::span<const Precedence> failed);

 private:
  const Problem& problem_;
  std::vector<PointId> points_;
  std::vector<PointId> ticks_;
  // In ticks.
  IdVector<PointId, std::int64_t> back_, forth_;
};

}  // namespace isoproof::solver
