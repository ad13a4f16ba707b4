#pragma once

#include <span>
#include <vector>

#include "solver/problem.h"
#include "support/deadline.h"
#include "support/groups.h"

namespace isoproof::solver {

// An edge that the constraints force, although none states it.
struct Forced {
  Before edge;
  // The place of the untouched() that forces it, or of the one_of() that has only `source` left.
  std::uint32_t constraint;
  PointId source = kNone<PointId>;
  // The writer that it keeps out, if any, and the path of earlier edges that tells on which side.
  PointId writer = kNone<PointId>;
  Precedence premise = {};
};

// The problem's before() edges come first, then the forced ones.
enum class EdgeId : std::uint32_t {};

// The edges that every solution keeps.
class PrecedenceGraph {
 public:
  PrecedenceGraph(const Problem& problem, std::span<const Forced> forced, const Deadline& deadline);

  const Before& edge(EdgeId id) const {
    return index(id) < stated_.size() ? stated_[index(id)]
                                      : forced_[index(id) - stated_.size()].edge;
  }
  // Null for a stated edge.
  const Forced* forced(EdgeId id) const {
    return index(id) < stated_.size() ? nullptr : &forced_[index(id) - stated_.size()];
  }
  std::span<const EdgeId> edges_into(PointId point) const { return edges_into_[point]; }

  // All points, close to the order in which they were added. Without cycles, edges lead forward.
  std::span<const PointId> sorted() const { return sorted_; }
  std::uint32_t rank(PointId point) const { return ranks_[point]; }
  bool has_cycle() const { return on_cycle_ != kNone<PointId>; }
  // kNone if there is no cycle.
  PointId point_on_cycle() const { return on_cycle_; }

 private:
  void sort(const Problem& problem, const Deadline& deadline);

  std::span<const Before> stated_;
  std::span<const Forced> forced_;
  Groups<PointId, EdgeId> edges_into_;
  std::vector<PointId> sorted_;
  IdVector<PointId, std::uint32_t> ranks_;
  PointId on_cycle_ = kNone<PointId>;
};

}  // namespace isoproof::solver
