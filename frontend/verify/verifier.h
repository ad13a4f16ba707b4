// Judges saved claims by replay, exhaustive search and plain Z3. The default engine has no say.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>

#include "frontend/report/outcome.h"
#include "model/reference/replay.h"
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

  // These throw InputError for a name that the history lacks.
  std::vector<TxnId> transactions_named(std::span<const std::string> names) const;
  std::vector<SessionId> sessions_named(std::span<const std::string> names) const;

  // Tests one order for these sessions, or for all if there are none. Throws Stopped.
  std::optional<ReplayFailure> test(const Guarantee& guarantee, const Execution& execution,
                                    std::span<const SessionId> sessions = {}) const;

 private:
  TxnId transaction_named(std::string_view name) const;
  OpId operation_named(const NamedOperation& operation) const;
  Witness witness_named(std::span<const NamedExecution> executions) const;
  std::optional<ReplayFailure> test(const Guarantee& guarantee, const Witness& witness) const;
  bool decide(const History& history, const Guarantee& guarantee) const;

  Ruling judge_evidence(const Guarantee& guarantee, const Claim& claim);
  Ruling judge_witness(const Guarantee& guarantee, std::span<const NamedExecution> named) const;
  Ruling judge_bare_claim(const Guarantee& guarantee) const;
  Ruling judge_counterexample(const Guarantee& guarantee, const NamedCounterexample& named);
  std::optional<TxnId> needless_member(const Guarantee& guarantee, std::span<const TxnId> members);
  bool operations_suffice(const Guarantee& guarantee, std::span<const TxnId> members,
                          std::span<const NamedOperation> named);
  const SubHistories& parts();

  const History& history_;
  Deadline deadline_;
  std::unordered_map<std::string_view, TxnId> transactions_;
  std::unordered_map<std::string_view, SessionId> sessions_;
  std::optional<SubHistories> parts_;
};

}  // namespace isoproof
