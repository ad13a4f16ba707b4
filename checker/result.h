#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "checker/method.h"
#include "model/execution.h"
#include "model/history.h"
#include "model/level.h"
#include "solver/solver.h"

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

  // Whether the kernel has checked a search's refutation of it.
  bool is_refuted_by_kernel = false;
  bool is_refuted_by_z3 = false;
  std::shared_ptr<const proving::Reasoning> reasoning = nullptr;
  // Null unless it has passed its check.
  std::shared_ptr<const Certificate> certificate = nullptr;

  // The kernel also checks a proof, which says more.
  std::vector<std::string> confirmed_by() const {
    std::vector<std::string> checks;
    if (is_refuted_by_z3) checks.emplace_back("z3");
    if (certificate || is_refuted_by_kernel) checks.emplace_back(certificate ? "proof" : "kernel");
    return checks;
  }
};

struct Statistics : solver::Counters {
  double encode_seconds = 0;
  double solve_seconds = 0;
  double replay_seconds = 0;
  double shrink_seconds = 0;
  double confirm_seconds = 0;
  std::uint64_t points = 0;
  std::uint64_t constraints = 0;
  // Constraints added because an order broke a rule about what a transaction must see.
  std::uint64_t lemmas = 0;
  // How often a method broke down, or the kernel rejected its refutation. Each is a bug.
  std::uint64_t faults = 0;
  // It was settled by what was found for another level.
  bool borrowed = false;

  // Adds all that it takes to reach a verdict, and clears it in `part`.
  void take(Statistics& part);
};

struct Result {
  Guarantee guarantee;
  Verdict verdict = Verdict::unknown;
  // For "unknown": "timeout", "interrupted", "out of memory" or "internal error: ...".
  std::string reason;
  // For "holds". It has been replayed. Levels may share one.
  std::shared_ptr<const Witness> witness;
  // For "violated": at least one, and no two alike.
  std::vector<Counterexample> counterexamples;
  Statistics statistics;
  // Unless it is "unknown".
  Method decided_by = Method::orders;
  // For "violated", if CheckOptions::tries_weaker_levels: a weaker level that is violated too.
  std::shared_ptr<const Result> weaker = nullptr;
};

}  // namespace isoproof
