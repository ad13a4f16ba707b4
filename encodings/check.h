// Decides guarantees on a history, with evidence.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "encodings/result.h"
#include "support/deadline.h"

namespace isoproof {

enum class Engine : std::uint8_t { automatic, smt };

struct CheckOptions {
  Engine engine = Engine::automatic;
  Deadline deadline;
  // How many counterexamples to look for at each violated level.
  std::size_t max_counterexamples = 1;
  // Hears what is going on, as in "serializable: solving". It may be called often, and from any
  // thread, though never from two at once.
  std::function<void(std::string_view)> progress;
  // Scales how long the default engine guesses before it propagates and before it asks Z3. Tests
  // set it near 0 to reach those steps on small histories.
  double patience = 1;
};

// Throws InputError if the history lacks what the guarantee needs: times, or levels for `mixed`.
void require_applicable(const History& history, const Guarantee& guarantee);

// One result for each guarantee, in the order given; they share their work. Running out of time or
// memory gives "unknown". Only require_applicable() throws.
std::vector<Result> check(const History& history, std::span<const Guarantee> guarantees,
                          const CheckOptions& options = {});
Result check(const History& history, const Guarantee& guarantee, const CheckOptions& options = {});

// The bare answer, for callers that ask about many small histories. A "true" has been replayed.
// Throws Stopped.
bool holds(const History& history, const Guarantee& guarantee, const CheckOptions& options = {});

// The problem as SMT-LIB, which is satisfiable exactly if the guarantee holds. Throws Stopped.
std::string to_smtlib(const History& history, const Guarantee& guarantee,
                      const CheckOptions& options = {});

}  // namespace isoproof
