#include "frontend/explain/explanation.h"

#include <fmt/core.h>

#include <algorithm>

#include "checker/proof/failing_execution.h"
#include "frontend/explain/naming.h"
#include "frontend/explain/preface.h"
#include "frontend/explain/story.h"
#include "support/errors.h"

namespace isoproof {
namespace {

using namespace proving;
using namespace telling;

constexpr std::size_t kMostTransactions = 2'000;
constexpr std::size_t kMostSentences = 80;
constexpr std::size_t kSentencesOfAbridged = 12;
constexpr std::size_t kMostReadsQuoted = 6;

Explanation titled(Explanation explanation, Name name) {
  explanation.anomaly = describe(name.anomaly).name;
  explanation.adya_code = name.adya_code;
  explanation.summary = describe(name.anomaly).summary;
  return explanation;
}

// Of too many transactions, only the first.
SubHistory part_of(const History& history, const Counterexample& counterexample) {
  const std::span<const TxnId> all = counterexample.transactions;
  const std::span<const TxnId> kept = all.first(std::min(all.size(), kMostTransactions));
  const SubHistories parts(history);
  return counterexample.operations.empty() ? parts.of(kept)
                                           : parts.of(kept, counterexample.operations);
}

class Explainer {
 public:
  Explainer(const History& whole, const SubHistory& part, const Guarantee& guarantee)
      : whole_(whole), part_(part), guarantee_(guarantee) {}

  // Nothing if there is no proof, or if it has too many cases to read. Throws Stopped.
  std::optional<Explanation> by_proof(const Deadline& deadline) {
    const Guarantee told = guarantee_.is_classical()
                               ? Guarantee{{*info(guarantee_.parts.front()).counterpart}}
                               : guarantee_;
    const Sources sources(part_.history, deadline);
    const std::optional<Failure> failure = find_failure(sources, told, deadline);
    if (!failure) return std::nullopt;
    tested_ = failure->tested;
    const Clauses clauses = restate(failure->encoding);
    const std::optional<Proof> proof = find_proof(clauses, deadline);
    if (!proof) return std::nullopt;

    const Refutation refutation{failure->encoding, clauses, *proof};
    Script script(whole_, part_);
    const std::optional<Anomaly> fault = tell_proof(script, refutation);
    name_ = fault ? Name{*fault, describe(*fault).adya_code} : name_proof(script, refutation);
    if (script.length() > kMostSentences) {
      if (!proof->root.cases.empty()) return std::nullopt;
      script.abridge(kSentencesOfAbridged);
    }
    add_preface(script, refutation, told, tested_);
    if (guarantee_.is_classical()) {
      script.say(
          "These transactions violate both {} and its counterpart {}, in whose terms "
          "this is told.",
          guarantee_.name(), told.name());
      script.bring_forward(script.length() - 1);
    }
    return titled(std::move(script).finish(), name_);
  }

  // The part may hold only the first of the counterexample's `members`.
  Explanation in_general(std::size_t members) const {
    const History& history = part_.history;
    Script script(whole_, part_);
    std::vector<OpId> reads;
    for (const OpId o : ids<OpId>(history.operation_count())) {
      if (history.op(o).is_read()) reads.push_back(o);
    }
    std::vector<std::string> quoted;
    for (const OpId o : std::span(reads).first(std::min(reads.size(), kMostReadsQuoted))) {
      quoted.push_back(script.did(o));
    }
    const bool is_whole = members == history.transaction_count();
    if (!quoted.empty()) {
      script.say("The reads to be explained {} these: {}.",
                 is_whole && reads.size() == quoted.size() ? "are" : "include", listed(quoted));
    }

    script.say(
        "A complete search ruled out every order of {}, with every source that each read could "
        "have had. It is not retold here, but `isoproof verify` repeats it independently.",
        is_whole ? script.names(history.transactions().to_vector())
                 : fmt::format("these {} transactions", members));
    script.contradict(
        fmt::format("For {} to hold, some order must work{}, and none does", guarantee_.name(),
                    tested_ == kNone<TxnId> ? guarantee_.per_session() ? " for each session" : ""
                                            : " for " + script.session(tested_)));
    return titled(std::move(script).finish(), name_);
  }

 private:
  const History& whole_;
  const SubHistory& part_;
  const Guarantee& guarantee_;
  // What an attempt at a proof has found out, even if it came to nothing.
  TxnId tested_ = kNone<TxnId>;
  Name name_{Anomaly::no_valid_order, ""};
};

}  // namespace

Explanation explain(const History& history, const Guarantee& guarantee,
                    const Counterexample& counterexample, const Deadline& deadline) {
  const std::size_t members = counterexample.transactions.size();
  const SubHistory part = part_of(history, counterexample);
  Explainer explainer(history, part, guarantee);
  if (members > kMostTransactions) return explainer.in_general(members);
  try {
    if (std::optional<Explanation> told = explainer.by_proof(deadline)) return std::move(*told);
    return explainer.in_general(members);
  } catch (const Stopped&) {
    return explainer.in_general(members);
  } catch (const InternalError&) {
    // The verdict does not rest on its telling, so it must still be reported.
    return explainer.in_general(members);
  }
}

}  // namespace isoproof
