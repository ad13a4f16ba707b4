#include "evidence/argument/confirm.h"

#include <fmt/core.h>

#include "checker/verdicts.h"
#include "evidence/argument/certify.h"
#include "kernel/carry_over.h"
#include "support/errors.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::evidence;

void add_proof(const History& history, const Guarantee& guarantee, Counterexample& counterexample,
               const Deadline& deadline) {
  std::optional<Certificate> certificate = proving::certify(*counterexample.reasoning);
  if (!certificate) return;
  const std::optional<std::string> flaw =
      check_certificate(history, guarantee, *certificate, deadline);
  if (!flaw) {
    counterexample.certificate = std::make_shared<const Certificate>(std::move(*certificate));
  } else if (violations_carry_over(history, guarantee)) {
    throw InternalError(fmt::format("the proof of a violation fails its check: {}", *flaw));
  }
}

// It first tries without the rivals.
bool z3_refutes(const SubHistories& parts, const Guarantee& guarantee, const Focus& all,
                const Deadline& deadline) {
  const auto refutes = [&](const Focus& part) {
    return !holds(parts.verbatim(part.transactions, part.operations).history, guarantee,
                  {Engine::plain, deadline, 1});
  };
  const Focus focus = without_rivals(parts, guarantee, all.transactions, all.operations);
  return (focus.transactions.size() < all.transactions.size() &&
          keeps_every_source(parts.whole(), guarantee, proving::rivals_in_time(focus),
                             focus.operations) &&
          refutes(focus)) ||
         refutes(all);
}

}  // namespace

void confirm(const SubHistories& parts, const Guarantee& guarantee, Counterexample& counterexample,
             const Deadline& soon, const Deadline& deadline) {
  const Guarantee argued = proving::argued_level(guarantee);
  counterexample.reasoning = proving::find_reasoning(parts, guarantee, counterexample, soon);
  add_proof(parts.whole(), argued, counterexample, deadline);
  soon.check();
  counterexample.is_refuted_by_z3 =
      z3_refutes(parts, argued, proving::with_rivals(parts, counterexample),
                 counterexample.certificate ? soon.within(kSecondsBesideProof) : soon);
  // A classical definition may differ from its counterpart.
  if (counterexample.is_refuted_by_z3 || guarantee.is_classical()) return;
  if (holds(parts.of(counterexample.transactions).history, argued, {Engine::plain, deadline, 1}))
    throw Disagreement("Z3 finds an execution of a counterexample");
  throw InternalError("a counterexample has lost an operation that matters");
}

}  // namespace isoproof
