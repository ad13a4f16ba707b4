// The argument against a counterexample. The explanation puts it into words, and the certificate
// into a form that can be checked, so what is told is what was checked.
#pragma once

#include <memory>

#include "checker/hints/counting.h"
#include "checker/result.h"
#include "evidence/argument/circular_values.h"
#include "evidence/argument/failing_execution.h"
#include "evidence/argument/proof.h"
#include "evidence/argument/returning_value.h"
#include "evidence/shrinking/rivals.h"

namespace isoproof::proving {

// Its members refer to each other, so it stays where it is made.
struct Reasoning {
  enum class Kind : std::uint8_t {
    // None was found in time.
    none,
    // Real time leaves `focus.sourceless` no source.
    sourceless_read,
    returning_value,
    circular_values,
    shortage,
    proof,
    // There is none: the part keeps the guarantee.
    satisfiable,
  };

  Reasoning(const SubHistories& parts, Guarantee argued, Focus kept)
      : guarantee(std::move(argued)),
        focus(std::move(kept)),
        part(parts.verbatim(focus.transactions, focus.operations)) {}
  Reasoning(const Reasoning&) = delete;
  Reasoning& operator=(const Reasoning&) = delete;

  // For a classical definition, its counterpart.
  Guarantee guarantee;
  // With the ids of the whole. All that follows has those of `part`.
  Focus focus;
  SubHistory part;
  Kind kind = Kind::none;

  std::optional<ReturningValue> returning_value;
  std::optional<CircularValues> circular_values;
  std::optional<Shortage> shortage;
  std::optional<Sources> sources;
  // It may be known although no proof was found.
  std::optional<Failure> failure;
  Clauses clauses;
  Proof proof;
};

// The level that a violation of the guarantee is argued at.
Guarantee argued_level(const Guarantee& guarantee);

// Never throws Stopped.
std::shared_ptr<const Reasoning> find_reasoning(const SubHistories& parts,
                                                const Guarantee& guarantee,
                                                const Counterexample& counterexample,
                                                const Deadline& deadline);

// The counterexample's transactions and operations, rivals included.
Focus with_rivals(const SubHistories& parts, const Counterexample& counterexample);

}  // namespace isoproof::proving
