// Seeded histories and guarantees. The environment variable ISOPROOF_SEED changes them all, and
// ISOPROOF_ROUNDS multiplies how many are tried.
#pragma once

#include <cstdint>
#include <functional>
#include <random>

#include "tests/histories/draft.h"

namespace isoproof::tests {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::size_t below(std::size_t bound) { return engine_() % bound; }
  std::size_t between(std::size_t least, std::size_t most) {
    return least + below(most - least + 1);
  }
  bool one_in(std::size_t count) { return below(count) == 0; }
  template <typename Items>
  auto& pick(Items&& items) {
    return items[below(items.size())];
  }

 private:
  std::mt19937_64 engine_;
};

// Runs `round` with dice of its own each time, until it returns false. Tests that pass different
// `salt` see different histories.
void for_rounds(std::size_t count, std::uint64_t salt, const std::function<bool(Dice&)>& round);

// Half are made up, with reads from plausible states, and half are mutated labelled cases. Every
// transaction carries a level, for `mixed`, and at least one has times.
History small_history(Dice& dice, std::size_t most_transactions = 5);

History small_scan_history(Dice& dice, std::size_t most_transactions = 5);
// Its scans also read the keys that never match, so that it suits every guarantee.
History with_every_read(const History& history);
// A third have scans.
History any_small_history(Dice& dice, std::size_t most_transactions = 5);

Level random_commit_test(Dice& dice);

// One small change, after which the draft still builds.
void mutate(Draft& draft, Dice& dice);
void assign_levels(Draft& draft, Dice& dice);

// Two or three parts or `mixed`, and now and then a single execution.
Guarantee random_combination(Dice& dice);

// Each of the standard levels, and this many combinations.
std::vector<Guarantee> levels_and_combinations(Dice& dice, std::size_t combinations);

// As on a command line.
std::string flags_of(const Guarantee& guarantee);

}  // namespace isoproof::tests
