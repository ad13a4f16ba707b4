#pragma once

#include <functional>
#include <string>

#include "solver/problem.h"
#include "support/deadline.h"

namespace isoproof::solver {

struct Names {
  // A distinct SMT-LIB symbol for each point but the origin.
  std::function<std::string(PointId)> point;
  // One line, which becomes a comment.
  std::function<std::string(Reason)> reason;
};

// The declarations and assertions, in the logic QF_IDL.
std::string to_smtlib(const Problem& problem, const Names& names, const Deadline& deadline);

}  // namespace isoproof::solver
