#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "model/execution.h"
#include "model/history.h"
#include "model/level.h"

namespace isoproof {

namespace proving {
struct Reasoning;
}  // namespace proving
struct Certificate;

enum class Verdict : std::uint8_t { holds, violated, unknown };

struct Counterexample {
  // Ascending. Their sub-history violates the guarantee.
  std::vector<TxnId> transactions;
  // Ascending. The operations that matter: the sub-history with only these still violates it.
  std::vector<OpId> operations;
  // False if shrinking was cut short.
  bool minimal = true;
  // How many transactions it takes to tell: all but the rivals.
  std::size_t length = 0;

  // The rest is set when it is confirmed.
  std::shared_ptr<const proving::Reasoning> reasoning = nullptr;
  // Null unless it has passed its check.
  std::shared_ptr<const Certificate> certificate = nullptr;
  bool is_refuted_by_z3 = false;

  // Which of "z3" and "proof" it has passed.
  std::vector<std::string> confirmed_by() const {
    std::vector<std::string> checks;
    if (is_refuted_by_z3) checks.emplace_back("z3");
    if (certificate) checks.emplace_back("proof");
    return checks;
  }
};

// The search found a violation, and neither check confirmed it in time.
inline constexpr std::string_view kUnconfirmed = "unconfirmed";

struct Statistics {
  double encode_seconds = 0;
  double solve_seconds = 0;
  double replay_seconds = 0;
  double shrink_seconds = 0;
  double confirm_seconds = 0;
  std::uint64_t points = 0;
  std::uint64_t constraints = 0;
  // Those that the default engine met and learnt from.
  std::uint64_t conflicts = 0;
  // Constraints added because an order broke a rule about what a transaction must see.
  std::uint64_t lemmas = 0;
  std::uint64_t z3_calls = 0;
  std::uint64_t z3_constraints = 0;
  double z3_seconds = 0;
  // The evidence was found for another level, and confirmed for this one.
  bool borrowed = false;
};

struct Result {
  Guarantee guarantee;
  Verdict verdict = Verdict::unknown;
  // For "unknown": "timeout", "interrupted", "out of memory", kUnconfirmed or "internal error:
  // ...".
  std::string reason;
  // For "holds". It has been replayed. Levels may share one.
  std::shared_ptr<const Witness> witness;
  // For "violated": at least one, each confirmed, and no two alike.
  std::vector<Counterexample> counterexamples;
  Statistics statistics;
  // For "violated", if CheckOptions::tries_weaker_levels: a weaker level that is violated too.
  std::shared_ptr<const Result> weaker = nullptr;
};

}  // namespace isoproof
