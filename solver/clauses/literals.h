// The variables of the search by clauses. Each is a pair of points, and its two literals are their
// two orders. A point that is left out comes after the end.
#pragma once

#include <vector>

#include "solver/problem.h"

namespace isoproof::solver {

enum class Variable : std::uint32_t {};
enum class Literal : std::uint32_t {};

constexpr Literal operator~(Literal literal) { return Literal{index(literal) ^ 1}; }
constexpr Variable variable_of(Literal literal) { return Variable{index(literal) / 2}; }

// What each literal says.
using Meanings = IdVector<Literal, Precedence>;

}  // namespace isoproof::solver
