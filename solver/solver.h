#pragma once

#include <cstdint>
#include <memory>
#include <variant>
#include <vector>

#include "solver/problem.h"
#include "support/deadline.h"

namespace isoproof::solver {

inline constexpr std::uint32_t kLeftOut = 0xffffffffU;

struct Order {
  // From the origin to the end.
  std::vector<PointId> points;
  IdVector<PointId, std::uint32_t> position;

  bool has(PointId point) const { return position[point] != kLeftOut; }
  bool holds(Precedence p) const { return position[p.earlier] < position[p.later]; }
};

// What a refutation used. It names every forbid() that the refutation rests on. It may leave out
// other constraints, since it only leads to a counterexample, which is then decided afresh.
struct Core {
  // Those that the argument turns on, without the ones that a chain merely passes.
  std::vector<PointId> points;
  std::vector<Reason> reasons;
};

// By the definitions in problem.h. It takes a pass over the problem.
bool satisfies(const Problem& problem, const Order& order);

// The effort allowed was not enough.
struct GaveUp {};

using Outcome = std::variant<Order, Core, GaveUp>;

enum class Effort : std::uint8_t {
  // Guessing alone, until it first gets stuck.
  probe,
  // Some dozens of passes over the problem, and no Z3.
  brief,
  unbounded,
};

struct Counters {
  std::uint64_t conflicts = 0;
  std::uint64_t z3_calls = 0;
  std::uint64_t z3_constraints = 0;
  double z3_seconds = 0;
};

// Solves one problem, which must outlive it. Between calls the problem may gain forbid()s and
// prefer()s, but nothing else.
class Solver {
 public:
  virtual ~Solver() = default;
  // Throws Stopped.
  virtual Outcome solve(Effort effort) = 0;
};

// Draws what is forced, and leaves every choice to Z3, whatever the effort.
std::unique_ptr<Solver> make_lazy_solver(const Problem& problem, const Deadline& deadline,
                                         Counters& counters);

// Propagates, guesses, and asks Z3 about what is left. `patience` scales how long it guesses before
// each further step; tests lower it to reach those steps on small problems.
std::unique_ptr<Solver> make_portfolio_solver(const Problem& problem, const Deadline& deadline,
                                              Counters& counters, double patience = 1);

}  // namespace isoproof::solver
