#pragma once

#include <vector>

#include "solver/solver.h"

namespace isoproof::solver {

// The constraints among the points of one span of `when`, and the writes that those points read.
// It asks less than the whole problem, so whatever refutes it refutes the whole.
class Excerpt {
 public:
  Excerpt(const Problem& whole, std::int64_t first, std::int64_t last);

  const Problem& problem() const { return part_; }
  std::span<const PointId> originals() const { return originals_; }

 private:
  void choose_points(const Problem& whole, std::int64_t first, std::int64_t last);
  void copy_one_ofs(const Problem& whole);
  void copy_forbiddens(const Problem& whole);
  bool has(PointId original) const { return copies_[original] != kNone<PointId>; }

  Problem part_;
  IdVector<PointId, PointId> copies_;
  IdVector<PointId, PointId> originals_{kOrigin, kEnd};
};

}  // namespace isoproof::solver
