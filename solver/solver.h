#pragma once

#include <cstdint>
#include <memory>
#include <variant>
#include <vector>

#include "solver/problem.h"
#include "solver/refutation_log.h"
#include "support/deadline.h"
#include "support/resumable.h"

namespace isoproof::solver {

// In seconds.
inline constexpr double kForever = 1e9;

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
  // Whether the solver has written the refutation to its log. If not, it is only a suspicion.
  bool is_logged = false;
};

// By the definitions in problem.h. It takes a pass over the problem.
bool satisfies(const Problem& problem, const Order& order);

// The effort allowed was not enough.
struct GaveUp {};

using Outcome = std::variant<Order, Core, GaveUp>;

enum class Effort : std::uint8_t {
  // Guessing alone, until it first gets stuck.
  probe,
  // Some dozens of passes over the problem.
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
  virtual Resumable<Outcome> solve(Effort effort) = 0;
};

// What a solver works with. All of it must outlive the solver.
struct Setting {
  const Problem& problem;
  RefutationLog& log;
  Counters& counters;
  Deadline deadline = {};
  // Scales how long the search by orders guesses before each dearer step. Tests lower it to reach
  // those steps on small problems.
  double patience = 1;
  // A pause costs Z3 some of its work, so it takes none unless others are waiting.
  bool shares_its_thread = true;
};

// The search by orders, which builds one from front to back. It alone heeds the effort.
std::unique_ptr<Solver> make_order_solver(const Setting& setting);

// The search by clauses. It gives up on a large problem, and takes no one_of() of several sources.
std::unique_ptr<Solver> make_clause_solver(const Setting& setting);

// The same, but it keeps each point as near to its likely time as it can, and never refutes.
std::unique_ptr<Solver> make_nearby_solver(const Setting& setting);

// Draws what is forced, and leaves every choice to Z3.
std::unique_ptr<Solver> make_lazy_solver(const Setting& setting);

// Gives the whole problem to Z3.
std::unique_ptr<Solver> make_plain_solver(const Setting& setting);

using MakeSolver = std::unique_ptr<Solver> (*)(const Setting&);

}  // namespace isoproof::solver
