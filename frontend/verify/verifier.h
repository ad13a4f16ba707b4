// Judges saved claims by replay, the proof checker, exhaustive search and Z3. No claim stands on
// the default engine's word.
#pragma once

#include <optional>
#include <string>

#include "frontend/report/outcome.h"
#include "frontend/verify/names.h"
#include "kernel/certificate.h"
#include "kernel/replay.h"
#include "model/sub_history.h"

namespace isoproof {

struct Ruling {
  enum class Kind : std::uint8_t {
    stands,
    refuted,
    // The claim comes without evidence.
    not_checkable,
    // Time or memory ran out.
    undecided,
  };
  Kind kind;
  // Printable.
  std::string reason;
};

class Verifier {
 public:
  Verifier(const History& history, const Deadline& deadline);

  // Why the outcome is not about this history, if that shows.
  std::optional<std::string> mismatch(const Outcome& outcome) const;

  Ruling judge(const Claim& claim);

  const HistoryNames& names() const { return names_; }

  // Tests one order for these sessions, or for all if there are none. Throws Stopped.
  std::optional<ReplayFailure> test(const Guarantee& guarantee, const Execution& execution,
                                    std::span<const SessionId> sessions = {}) const;

 private:
  Witness witness_named(std::span<const NamedExecution> executions) const;
  std::optional<ReplayFailure> test(const Guarantee& guarantee, const Witness& witness) const;
  bool decide(const History& history, const Guarantee& guarantee) const;

  Ruling judge_evidence(const Guarantee& guarantee, const Claim& claim);
  Ruling judge_witness(const Guarantee& guarantee, std::span<const NamedExecution> named) const;
  Ruling judge_bare_claim(const Guarantee& guarantee) const;
  Ruling judge_counterexample(const Guarantee& guarantee, const NamedCounterexample& named);
  bool proves(Certificate proof, const SubHistory& part, const Guarantee& guarantee) const;
  std::optional<TxnId> needless_member(const Guarantee& guarantee,
                                       std::span<const TxnId> members) const;
  bool has_witness(const History& history, const Guarantee& guarantee) const;

  const History& history_;
  Deadline deadline_;
  HistoryNames names_;
  SubHistories parts_;
};

}  // namespace isoproof
