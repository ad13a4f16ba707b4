#pragma once

#include <span>
#include <vector>

#include "checker/check_options.h"
#include "checker/close_reads.h"
#include "checker/result.h"
#include "checker/suspects.h"
#include "encodings/sources.h"
#include "solver/solver.h"

namespace isoproof {

struct Decision {
  // "Unknown" means that a brief effort was not enough.
  Verdict verdict = Verdict::unknown;
  // For "holds".
  Witness witness;
  // For "violated".
  Suspects suspects;
  bool is_replayed = false;
};

// Answers whether guarantees hold on one history, which must outlive it, as must the options.
class Decider {
 public:
  Decider(const History& history, const CheckOptions& options);
  // Shares what `other` has worked out about the history.
  Decider(const Decider& other, const CheckOptions& options)
      : Decider(other, options, other.likely_order_) {}
  // The same, but its search starts from another order, which must outlive it.
  Decider(const Decider& other, const CheckOptions& options, std::span<const TxnId> order)
      : history_(other.history_), options_(options), shared_(other.shared_), likely_order_(order) {}

  Decision decide(const Guarantee& guarantee, solver::Effort effort, Statistics& statistics) const;

  const CheckOptions& options() const { return options_; }
  const Sources& sources() const { return shared_->sources; }
  std::span<const TxnId> likely_order() const { return likely_order_; }

 private:
  Decider(const History& history, const CheckOptions& options, std::span<const TxnId> order);

  struct Shared {
    Shared(const History& history, const Deadline& deadline, bool with_order);
    Sources sources;
    std::vector<TxnId> likely_order;
  };

  Decision decide_part(const CloseReads& close, const Guarantee& guarantee, solver::Effort effort,
                       Statistics& statistics) const;
  Decision decide_as_it_is(const Guarantee& guarantee, solver::Effort effort,
                           Statistics& statistics) const;
  std::optional<Decision> decide_by_close_reads(const Guarantee& guarantee, solver::Effort effort,
                                                Statistics& statistics) const;
  Decision decide_execution(const Guarantee& guarantee, std::span<const SessionId> tested,
                            solver::Effort effort, Statistics& statistics) const;
  bool has_execution_with_all_writers(const Guarantee& guarantee,
                                      std::span<const SessionId> tested) const;
  Decision decide_sessions(const Guarantee& guarantee, solver::Effort effort,
                           Statistics& statistics) const;
  Decision decide_apart(const Guarantee& guarantee, std::span<const SessionId> sessions,
                        const Suspects& suspects, solver::Effort effort,
                        Statistics& statistics) const;
  Decision decide_classical(Level level) const;

  const History& history_;
  const CheckOptions& options_;
  std::shared_ptr<const Shared> shared_;
  std::span<const TxnId> likely_order_;
};

}  // namespace isoproof
