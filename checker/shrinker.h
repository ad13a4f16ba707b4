#pragma once

#include <optional>
#include <span>
#include <vector>

#include "checker/decider.h"
#include "model/sub_history.h"

namespace isoproof {

// Turns a refutation into a minimal counterexample: first to what the core names, and then by delta
// debugging (Zeller and Hildebrandt, 2002). The set in hand always violates the guarantee, since it
// is replaced only by one that has been decided afresh, as a history of its own.
class Shrinker {
 public:
  Shrinker(const Decider& whole, const SubHistories& parts, const Guarantee& guarantee);

  // Unset if the sub-history of these transactions, given in ascending order, satisfies the
  // guarantee, or if a brief effort does not tell. Throws Stopped.
  std::optional<Suspects> refute(std::span<const TxnId> transactions,
                                 solver::Effort effort = solver::Effort::unbounded) const;

  // `violating` is known to violate the guarantee, and the suspects say where. If time runs out,
  // the result is the smallest violating set so far. So it is with a `budget`, once that many
  // transactions have been decided or a trial proves hard.
  Counterexample shrink(std::vector<TxnId> violating, Suspects suspects,
                        std::optional<std::size_t> budget = std::nullopt) const;

  const Decider& whole() const { return whole_; }

  // These, and every writer of what they read. Ascending.
  std::vector<TxnId> with_sources(std::span<const TxnId> transactions) const;

 private:
  std::optional<Suspects> refute(const SubHistory& part, solver::Effort effort) const;
  std::optional<Suspects> suspects_in(Decision decision) const;
  std::vector<TxnId> with_writers(const Suspects& suspects) const;

  void drop_needless_reads(Suspects& suspects, std::span<const TxnId> violating) const;
  std::optional<Suspects> suspects_by_counting(std::span<const TxnId> violating,
                                               const Suspects& blamed) const;
  void prefer_few_writers(Suspects& suspects, std::span<const TxnId> violating) const;

  Suspects close_in(std::vector<TxnId>& violating, Suspects suspects) const;
  void widen_until_violating(std::vector<TxnId>& violating, std::span<const TxnId> seed) const;
  std::vector<TxnId> find_needed_writers(std::vector<TxnId>& violating,
                                         solver::Effort effort) const;
  void take_out_transactions(std::vector<TxnId>& violating, solver::Effort effort) const;

  const Decider& whole_;
  const History& history_;
  const SubHistories& parts_;
  const Guarantee& guarantee_;
  const CheckOptions& options_;
  // Trials that a brief effort left open.
  mutable std::size_t undecided_ = 0;
  mutable std::optional<std::size_t> budget_;
};

// Whether a violating sub-history is sure to mean that the whole violates the guarantee too. It
// does not where taking an element out of a list can give that read a state, and so add a
// dependency.
bool violations_carry_over(const History& history, const Guarantee& guarantee);

}  // namespace isoproof
