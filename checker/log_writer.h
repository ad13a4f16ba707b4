// Writes the refutation of an ordering problem for the kernel, which knows nothing of encodings. A
// point becomes a moment, and a constraint becomes the rule that it stands for.
#pragma once

#include <map>
#include <unordered_map>

#include "encodings/encoding.h"
#include "kernel/nogood_log.h"
#include "solver/refutation_log.h"

namespace isoproof {

// The kernel's rules for: a rule about a transaction's past, a lemma, and Rule::impossible_read.
ProofRule rule_of_past(Rule rule);
Certificate::Step seeing(const History& history, const Lemma& lemma);
Certificate::Step having_no_state(const History& history, OpId read);

class LogWriter : public solver::RefutationLog {
  using LineId = solver::LineId;
  using Precedence = solver::Precedence;
  using Reason = solver::Reason;

 public:
  explicit LogWriter(const Encoding& encoding) : encoding_(encoding), history_(encoding.history) {}

  LineId before(const solver::Before& edge) override;
  LineId in_time(Precedence order) override;
  LineId untouched(const solver::Untouched& constraint, PointId writer) override;
  LineId forbidden(Reason reason, std::span<const Precedence> nogood) override;
  LineId one_of(Reason reason, PointId at, std::span<const Precedence> nogood,
                std::span<const Miss> misses) override;
  LineId none_first(std::span<const Precedence> nogood, std::span<const Blocked> points) override;
  LineId cycle(std::span<const Precedence> comparisons) override;
  LineId resolvent(std::span<const Precedence> comparisons, std::span<const LineId> lines) override;

  // The line that was written last has to be empty, but for what is known.
  NogoodLog finish() &&;

 private:
  using Facts = std::vector<NogoodLog::Fact>;
  using MomentId = NogoodLog::MomentId;
  using Step = Certificate::Step;

  MomentId id_of(const Moment& moment);
  MomentId id_of(PointId point);
  Moment moment_of(PointId point) const;
  Facts facts_of(std::span<const Precedence> nogood);
  Facts as_facts(std::span<const Precedence> comparisons);
  LineId is_in(PointId required);
  void prove_commit(TxnId t);

  LineId add(NogoodLog::Inference inference, Facts nogood, std::vector<NogoodLog::Citation> from);
  LineId by_rule(Step step, Facts nogood);
  LineId by_propagation(Facts nogood, std::span<const LineId> lines);

  Step ordering(Reason reason, PointId earlier, PointId at, PointId condition) const;
  Step missing(OpId read, PointId at, Miss miss) const;
  LineId refute_fork(OpId read);
  LineId refute_choices(OpId read, std::span<const Precedence> nogood);
  LineId has_source(OpId read, PointId at, std::span<const TxnId> writers, Facts given);

  const Encoding& encoding_;
  const History& history_;
  NogoodLog log_;
  std::map<Moment, MomentId> moments_;
  std::unordered_map<PointId, MomentId> points_;
  std::unordered_map<PointId, LineId> lines_in_;
  std::unordered_map<TxnId, OpId> proofs_of_commit_;
  // By the read's point, its source and the hider. For the choice among them, with no source.
  std::map<std::tuple<OpId, PointId, PointId, PointId>, LineId> lines_of_misses_;
};

}  // namespace isoproof
