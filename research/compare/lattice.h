// How levels are ordered by strength, as the search finds it.
#pragma once

#include <span>
#include <vector>

#include "research/compare/comparison.h"

namespace isoproof {

class Lattice {
 public:
  // From a level to one just below it.
  struct Edge {
    Level stronger;
    Level weaker;
    // What the weaker allows and the stronger forbids. Unset if they are equivalent.
    const Separator* separator;
  };

  // Throws Stopped.
  Lattice(std::span<const Level> levels, const Bounds& bounds, const SearchOptions& options = {});

  // Whether no history within the bounds is allowed by the first and forbidden by the second.
  bool implies(Level stronger, Level weaker) const;
  // The implications that do not follow from others. They point into this object.
  std::vector<Edge> edges() const;

 private:
  struct Pair {
    Level first;
    Level second;
    std::optional<Separator> only_first;
    // Whether the search has reached the bounds, or need not.
    bool settled = false;
  };

  const Pair& pair(Level first, Level second) const;
  std::size_t count_between(const Pair& ends) const;
  bool follows_from_settled(const Pair& ends) const;

  std::vector<Level> levels_;
  std::vector<Pair> pairs_;
};

}  // namespace isoproof
