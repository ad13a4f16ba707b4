#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "checker/result.h"
#include "support/deadline.h"

namespace isoproof {

enum class Engine : std::uint8_t {
  automatic,
  // Z3 makes every choice that is not forced.
  smt,
  // Z3 alone, on the whole encoding. It serves only small histories, and checks the other two.
  plain,
};

constexpr solver::MakeSolver solver_of(Engine engine) {
  return engine == Engine::automatic ? solver::make_order_solver
         : engine == Engine::smt     ? solver::make_lazy_solver
                                     : solver::make_plain_solver;
}

struct CheckOptions {
  Engine engine = Engine::automatic;
  Deadline deadline;
  // How many may work at once. 0 means one for each core.
  std::size_t threads = 0;
  // Switched off, to measure what they are worth.
  Methods without;
  // Decides a classical level: an execution, or nothing if it is violated.
  std::optional<Execution> (*definition)(const History&, Level, const Deadline&) = nullptr;
  // The seconds that shrinking and arguing may take once the verdicts are in. If unset, a few times
  // what those took, and at least one.
  std::optional<double> evidence_seconds;
  // How many counterexamples to look for at each violated level.
  std::size_t max_counterexamples = 1;
  // Spends a little time on finding the weakest level that a violated one's history violates too.
  bool tries_weaker_levels = false;
  // Hears of each result, with its place among the guarantees. A violation comes twice: at once,
  // and then with its counterexamples. Like the next, it is called from any thread.
  std::function<void(std::size_t, const Result&)> on_result = nullptr;
  // Called at most once, if the quick levels are in, and other levels or the shrinking go on.
  std::function<void()> on_lull = nullptr;
  // Hears what is going on, as in "serializable: solving". It may be called often, and from any
  // thread.
  std::function<void(std::string_view)> progress;
  // Scales how long each method waits for its turn. Tests set it near 0 to reach the later ones on
  // small histories.
  double patience = 1;
};

}  // namespace isoproof
