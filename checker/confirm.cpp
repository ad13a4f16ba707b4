#include "checker/confirm.h"

#include <fmt/core.h>

#include "checker/check.h"
#include "checker/proof/certify.h"
#include "checker/shrinker.h"
#include "support/errors.h"

namespace isoproof {
namespace {

// Z3 mostly takes milliseconds. Beside a proof it is a second opinion, and not worth a long wait.
constexpr double kSecondsBesideProof = 0.5;
constexpr double kSecondsAlone = 20;
// It always refutes so few, and then the answer should not depend on how busy the machine is.
constexpr std::size_t kFewOperations = 32;

void check_proof(const History& history, const Guarantee& guarantee, Counterexample& counterexample,
                 const Deadline& deadline) try {
  std::optional<Certificate> certificate = proving::certify(*counterexample.reasoning);
  if (!certificate) return;
  const std::optional<std::string> flaw =
      check_certificate(history, guarantee, *certificate, deadline);
  if (!flaw) {
    counterexample.certificate = std::make_shared<const Certificate>(std::move(*certificate));
  } else if (violations_carry_over(history, guarantee)) {
    throw InternalError(fmt::format("the proof of a violation fails its check: {}", *flaw));
  }
} catch (const Stopped&) {
  // Z3 may have no time either, and then the caller says so.
}

}  // namespace

bool z3_refutes(const SubHistories& parts, const Guarantee& guarantee,
                std::span<const TxnId> transactions, std::span<const OpId> operations,
                const Deadline& deadline) {
  const auto refutes = [&](const SubHistory& part) {
    return !holds(part.history, guarantee, {Engine::plain, deadline});
  };
  const Focus focus = without_rivals(parts, guarantee, transactions, operations);
  if (focus.transactions.size() < transactions.size() &&
      keeps_every_source(parts.whole(), guarantee, proving::rivals_in_time(focus),
                         focus.operations) &&
      refutes(parts.verbatim(focus.transactions, focus.operations))) {
    return true;
  }
  return refutes(parts.verbatim(transactions, operations));
}

bool confirm(const SubHistories& parts, const Guarantee& guarantee, Counterexample& counterexample,
             const Deadline& deadline) {
  const History& history = parts.whole();
  const Guarantee argued = proving::argued_level(guarantee);
  // A classical definition is its own reference, and may differ from its counterpart.
  const auto disagree = [&](std::string_view who) {
    if (guarantee.is_classical()) return;
    throw InternalError(fmt::format("the search found a violation, but {} finds none", who));
  };
  counterexample.reasoning = proving::find_reasoning(parts, guarantee, counterexample, deadline);
  if (counterexample.reasoning->kind == proving::Reasoning::Kind::satisfiable)
    disagree("the prover");
  check_proof(history, argued, counterexample, deadline);

  const bool has_proof = counterexample.certificate != nullptr;
  try {
    deadline.check();
    const Focus all = proving::with_rivals(parts, counterexample);
    const bool is_hurried = has_proof && all.operations.size() > kFewOperations;
    const Deadline soon = deadline.within(is_hurried ? kSecondsBesideProof : kSecondsAlone);

    if (z3_refutes(parts, argued, all.transactions, all.operations, soon) &&
        (has_proof || violations_carry_over(history, argued) ||
         !holds(history, argued, {Engine::plain, soon}))) {
      counterexample.is_refuted_by_z3 = true;
    } else {
      disagree("Z3");
    }
  } catch (const Stopped&) {
    // It has had its time.
  } catch (const std::bad_alloc&) {
    if (!has_proof) throw;
  }
  return has_proof || counterexample.is_refuted_by_z3 || guarantee.is_classical();
}

}  // namespace isoproof
