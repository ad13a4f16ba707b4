#pragma once

#include <cstdint>
#include <functional>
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

struct CheckOptions {
  Engine engine = Engine::automatic;
  Deadline deadline;
  // How many may work at once. 0 means one for each core.
  std::size_t threads = 0;
  // How many counterexamples to look for at each violated level.
  std::size_t max_counterexamples = 1;
  // Spends a little time on finding the weakest level that a violated one's history violates too.
  bool tries_weaker_levels = false;
  // Hears of each result once it is final, with its place among the guarantees. It is called from
  // any thread, perhaps from several at once.
  std::function<void(std::size_t, const Result&)> on_result = nullptr;
  // Called at most once, if the quick levels are in and others go on for a second or more.
  std::function<void()> on_lull = nullptr;
  // Hears what is going on, as in "serializable: solving". It may be called often, and from any
  // thread, though never from two at once.
  std::function<void(std::string_view)> progress;
  // Scales how long the default engine guesses before it propagates and before it asks Z3. Tests
  // set it near 0 to reach those steps on small histories.
  double patience = 1;
};

}  // namespace isoproof
