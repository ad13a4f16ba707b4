#include "frontend/explain/explanation.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "checker/proof/failing_execution.h"
#include "frontend/explain/naming.h"
#include "frontend/explain/preface.h"
#include "frontend/explain/repeated_values.h"
#include "frontend/explain/story.h"
#include "support/errors.h"
#include "support/sorted.h"

namespace isoproof {
namespace {

using namespace proving;
using namespace telling;

// The prover keeps a bit for each pair of points.
constexpr std::size_t kMostTransactions = 2'000;
// Two screens.
constexpr std::size_t kMostSentences = 80;
constexpr std::size_t kSentencesOfAbridged = 12;
constexpr std::size_t kMostReadsQuoted = 6;

Focus focus_on(const SubHistories& parts, const Guarantee& guarantee,
               const Counterexample& counterexample) {
  const std::vector<TxnId>& members = counterexample.transactions;
  const std::vector<OpId> operations = counterexample.operations.empty()
                                           ? parts.surviving(members)
                                           : parts.surviving(members, counterexample.operations);
  return without_rivals(parts, guarantee, members, operations);
}

class Explainer {
 public:
  Explainer(const SubHistories& parts, const Guarantee& guarantee,
            const Counterexample& counterexample, const ExplainOptions& options)
      : whole_(parts.whole()),
        guarantee_(guarantee),
        members_(counterexample.transactions),
        options_(options),
        focus_(focus_on(parts, guarantee, counterexample)),
        part_(parts.verbatim(members_told(), focus_.operations)) {}

  // Nothing if there is no proof. Throws Stopped.
  std::optional<Explanation> by_argument() {
    if (focus_.sourceless != kNone<OpId>) return by_the_clock();
    if (focus_.transactions.size() > kMostTransactions) return std::nullopt;
    const Sources sources(part_.history, options_.deadline);
    if (Script script = new_script(); tell_too_few_writes(script, guarantee_, sources)) {
      return titled(std::move(script), name_of(Anomaly::value_comes_back));
    }
    return by_proof(sources);
  }

  Explanation in_general() const {
    const History& history = part_.history;
    Script script = new_script();
    std::vector<OpId> reads = ids<OpId>(history.operation_count()).to_vector();
    std::erase_if(reads, [&](OpId o) { return !history.op(o).is_read(); });
    const bool is_whole = focus_.transactions.size() == history.transaction_count();
    const std::size_t count =
        script.is_abridged() ? std::min(reads.size(), kMostReadsQuoted) : reads.size();
    std::vector<std::string> quoted;
    for (const OpId o : std::span(reads).first(count)) quoted.push_back(script.did(o));
    if (!quoted.empty()) {
      script.say("The reads to be explained {} these: {}.",
                 is_whole && count == reads.size() ? "are" : "include", listed(quoted));
    }
    if (is_whole) set_sources_apart(script, reads);
    script.say(
        "A complete search ruled out every order of these {}, with every source that each read "
        "could "
        "have had. It is not retold here, but `isoproof verify` repeats it independently.",
        counted(members_.size(), "transaction"));
    script.contradict(
        fmt::format("For {} to hold, some order must work{}, and none does", guarantee_.name(),
                    tested_ == kNone<TxnId> ? guarantee_.per_session() ? " for each session" : ""
                                            : " for " + script.session(tested_)));
    return titled(std::move(script), name_of(Anomaly::no_valid_order));
  }

 private:
  // Of too many for a proof, only the first.
  std::vector<TxnId> members_told() const {
    std::vector<TxnId> kept = focus_.transactions;
    if (options_.length == Length::abridged && focus_.sourceless == kNone<OpId>) {
      kept.resize(std::min(kept.size(), kMostTransactions));
    }
    return kept;
  }

  // A rival that stayed in the part, for some other reason, is dealt with like any member.
  Script new_script() const {
    std::vector<RivalGroup> rivals = focus_.groups;
    for (RivalGroup& group : rivals)
      group.members = difference_of(group.members, focus_.transactions);
    std::erase_if(rivals, [](const RivalGroup& group) { return group.members.empty(); });
    return {whole_, part_, std::move(rivals), options_.length};
  }

  Explanation titled(Script script, Name name) const {
    Explanation explanation = std::move(script).finish(members_);
    explanation.anomaly = std::move(name.anomaly);
    explanation.adya_code = name.adya_code;
    explanation.summary = std::move(name.summary);
    return explanation;
  }

  Explanation by_the_clock() const {
    std::vector<RivalGroup> rivals = focus_.groups;
    std::erase_if(rivals, [&](const RivalGroup& group) { return group.read != focus_.sourceless; });
    Script script(whole_, part_, std::move(rivals), options_.length);
    const Anomaly anomaly =
        tell_sourceless_read(script, guarantee_, script.in_part(focus_.sourceless));
    return titled(std::move(script), name_of(anomaly));
  }

  std::optional<Explanation> by_proof(const Sources& sources) {
    const Guarantee told = guarantee_.is_classical()
                               ? Guarantee{{*info(guarantee_.parts.front()).counterpart}}
                               : guarantee_;
    const std::optional<Failure> failure = find_failure(sources, told, options_.deadline);
    if (!failure) return std::nullopt;
    tested_ = failure->tested;
    const Clauses clauses = restate(failure->encoding);
    const std::optional<Proof> proof = find_proof(clauses, options_.deadline);
    if (!proof) return std::nullopt;

    const Refutation refutation{failure->encoding, clauses, *proof};
    Script script = new_script();
    tell_rivals(script);
    const std::optional<Anomaly> fault = tell_proof(script, refutation);
    Name name = fault ? name_of(*fault) : name_proof(script, refutation);
    if (script.is_abridged() && script.length() > kMostSentences)
      script.abridge(kSentencesOfAbridged);
    add_preface(script, refutation, told, tested_);
    if (guarantee_.is_classical()) {
      script.say(
          "These transactions violate both {} and its counterpart {}, in whose terms "
          "this is told.",
          guarantee_.name(), told.name());
      script.bring_forward(script.length() - 1);
    }
    return titled(std::move(script), std::move(name));
  }

  // With no argument to go by, a member that reads nothing and only writes what is read is a rival.
  void set_sources_apart(Script& script, std::span<const OpId> reads) const {
    const History& history = part_.history;
    const SubHistories writes(history);
    IdVector<ValueId, bool> done(history.value_count(), false);
    IdVector<TxnId, bool> only_writes(history.transaction_count());
    for (const TxnId t : history.transactions())
      only_writes[t] = std::ranges::none_of(history.ops(t), &Operation::is_read);
    for (const OpId o : reads) {
      if (history.op(o).kind() != OpKind::read || done[history.op(o).value()]) continue;
      done[history.op(o).value()] = true;
      std::vector<TxnId> sources;
      for (const TxnId t : writes.writers_of(history.op(o).value())) {
        if (only_writes[t]) sources.push_back(t);
      }
      script.add_rivals(o, RivalGroup::Reason::by_argument, sources);
    }
  }

  const History& whole_;
  const Guarantee& guarantee_;
  std::span<const TxnId> members_;
  const ExplainOptions& options_;
  Focus focus_;
  SubHistory part_;
  // What an attempt at a proof has found out, even if it came to nothing.
  TxnId tested_ = kNone<TxnId>;
};

}  // namespace

std::string_view to_string(RivalGroup::Reason reason) {
  constexpr std::array<std::string_view, 5> kWords{
      "aborted", "replaced within its transaction", "overwritten before the read began",
      "began after the read ended", "ruled out together"};
  return kWords[static_cast<std::size_t>(reason)];
}

Explanation explain(const SubHistories& parts, const Guarantee& guarantee,
                    const Counterexample& counterexample, const ExplainOptions& options) {
  Explainer explainer(parts, guarantee, counterexample, options);
  try {
    if (std::optional<Explanation> told = explainer.by_argument()) return std::move(*told);
  } catch (const Stopped&) {
    // Out of time, or the proof is too long to find.
  } catch (const InternalError&) {
    // The verdict does not rest on its telling, so it must still be reported.
  }
  return explainer.in_general();
}

}  // namespace isoproof
