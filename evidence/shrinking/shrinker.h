#pragma once

#include <optional>
#include <span>
#include <vector>

#include "checker/question.h"

namespace isoproof {

// Turns a refutation into a minimal counterexample: first to what the core names, and then by delta
// debugging (Zeller and Hildebrandt, 2002). The set in hand always violates the guarantee, since it
// is replaced only by one that has been decided afresh, as a history of its own. So it can stop at
// any time.
class Shrinker {
 public:
  // Of the options, it takes the deadline and how to decide.
  Shrinker(const Subject& whole, const Guarantee& guarantee, const CheckOptions& options);

  // Unset if the sub-history of these transactions, given in ascending order, satisfies the
  // guarantee, or if the effort does not tell. Throws Stopped.
  std::optional<Refutation> refute(std::span<const TxnId> transactions,
                                   solver::Effort effort) const;

  // If time runs out, the result is the smallest violating set so far. So it is with a `budget`,
  // once that many transactions have been decided or a trial proves hard.
  Counterexample shrink(Refutation violating,
                        std::optional<std::size_t> budget = std::nullopt) const;

  const Subject& whole() const { return whole_; }

 private:
  std::optional<Refutation> refute(const SubHistory& part, solver::Effort effort) const;
  std::optional<Refutation> refute(const Subject& subject, solver::Effort effort) const;

  void drop_needless_reads(Suspects& suspects, std::span<const TxnId> violating) const;
  void prefer_counting(Refutation& violating) const;
  void prefer_few_writers(Refutation& violating) const;

  void close_in(Refutation& violating) const;
  std::optional<Refutation> refute_near_suspects(const Refutation& violating) const;
  void find_needed_writers(Refutation& violating, std::vector<TxnId>& needed,
                           solver::Effort effort) const;
  void take_out_transactions(Refutation& violating, std::vector<TxnId>& needed,
                             solver::Effort effort) const;

  const Subject& whole_;
  const History& history_;
  const SubHistories& parts_;
  const Guarantee& guarantee_;
  const CheckOptions options_;
  // How long a trial of unbounded effort may take.
  mutable double trial_seconds_ = 0;
  // Trials that were left open.
  mutable std::size_t undecided_ = 0;
  mutable std::optional<std::size_t> budget_;
};

}  // namespace isoproof
