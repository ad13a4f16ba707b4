#pragma once

#include "research/generate/generate.h"
#include "tests/histories/random_history.h"

namespace isoproof::tests {

// Anything that leaves a store's level intact, and keeps times.
inline GenerateOptions random_settings(Dice& dice, Level level, std::size_t transactions) {
  GenerateOptions options{.level = level,
                          .transactions = transactions,
                          .seed = dice.below(1 << 30),
                          .lists = dice.one_in(3),
                          .sessions = dice.between(1, 8),
                          .operations = dice.between(1, 6),
                          .keys = dice.between(1, 1 + transactions / 3),
                          .skew = dice.one_in(4) ? 1.0 : 0.0,
                          .hot_key = dice.one_in(8),
                          .list_length = dice.between(1, 12),
                          .abort_share = dice.one_in(3) ? 0.1 : 0.0,
                          .unknown_share = dice.one_in(3) ? 0.05 : 0.0,
                          .by_session = dice.one_in(4),
                          .omit_sessions = dice.one_in(8),
                          .commit_timestamps = dice.one_in(6)};
  if (!options.lists && dice.one_in(4)) {
    // A value has a rival or two. With dozens, a few hundred transactions can be very slow to
    // check.
    const std::size_t busy_keys = options.skew > 0 || options.hot_key ? 2 : *options.keys;
    options.values = dice.between(2, 4) + transactions * options.operations / (2 * busy_keys);
  }
  if (dice.one_in(2)) options.lag = dice.below(20);
  return options;
}

}  // namespace isoproof::tests
