#include "evidence/words/explanation.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "evidence/argument/reasoning.h"
#include "evidence/words/naming.h"
#include "evidence/words/preface.h"
#include "evidence/words/repeated_values.h"
#include "evidence/words/story.h"
#include "support/errors.h"
#include "support/sorted.h"

namespace isoproof {
namespace {

using namespace proving;
using namespace telling;

// Two screens.
constexpr std::size_t kMostSentences = 80;
constexpr std::size_t kSentencesOfAbridged = 12;
constexpr std::size_t kMostReadsQuoted = 6;

class Explainer {
 public:
  Explainer(const History& whole, const Guarantee& guarantee, const Counterexample& counterexample,
            const Reasoning& reasoning, Length length)
      : whole_(whole),
        guarantee_(guarantee),
        counterexample_(counterexample),
        members_(counterexample.transactions),
        length_(length),
        reasoning_(reasoning),
        focus_(reasoning.focus),
        part_(reasoning.part),
        tested_(reasoning.failure ? reasoning.failure->tested : kNone<TxnId>) {}

  Explanation by_argument() const {
    switch (reasoning_.kind) {
      case Reasoning::Kind::sourceless_read:
        return by_the_clock();
      case Reasoning::Kind::returning_value:
        return by_counting();
      case Reasoning::Kind::circular_values:
        return by_circular_values();
      case Reasoning::Kind::shortage:
        return by_shortage();
      case Reasoning::Kind::proof:
        return by_proof();
      case Reasoning::Kind::none:
      case Reasoning::Kind::satisfiable:
        break;
    }
    return in_general();
  }

  Explanation in_general() const {
    const History& history = part_.history;
    Script script = new_script();
    std::vector<OpId> reads = ids<OpId>(history.operation_count()).to_vector();
    std::erase_if(reads,
                  [&](OpId o) { return !history.op(o).is_read() || history.op(o).is_scan(); });
    const std::size_t count =
        script.is_abridged() ? std::min(reads.size(), kMostReadsQuoted) : reads.size();
    std::vector<std::string> quoted;
    for (const OpId o : std::span(reads).first(count)) quoted.push_back(script.did(o));
    if (!quoted.empty()) {
      script.say("The reads to be explained {} these: {}.",
                 count == reads.size() ? "are" : "include", listed(quoted));
    }
    set_sources_apart(script, reads);
    script.say(
        "{} ruled out every order of these {}, with every source that each read could have had. "
        "No argument was found that is short enough to tell.",
        counterexample_.is_refuted_by_z3 ? "Z3" : "A complete search",
        counted(members_.size(), "transaction"));
    script.contradict(
        fmt::format("For {} to hold, some order must work{}, and none does", guarantee_.name(),
                    tested_ == kNone<TxnId> ? guarantee_.per_session() ? " for each session" : ""
                                            : " for " + script.session(tested_)));
    return titled(std::move(script), name_of(Anomaly::no_valid_order));
  }

 private:
  // A rival that stayed in the part, for some other reason, is dealt with like any member.
  Script new_script() const {
    std::vector<RivalGroup> rivals = focus_.groups;
    for (RivalGroup& group : rivals)
      group.members = difference_of(group.members, focus_.transactions);
    std::erase_if(rivals, [](const RivalGroup& group) { return group.members.empty(); });
    return {whole_, part_, std::move(rivals), length_};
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
    Script script(whole_, part_, std::move(rivals), length_);
    const Anomaly anomaly =
        tell_sourceless_read(script, guarantee_, script.in_part(focus_.sourceless));
    return titled(std::move(script), name_of(anomaly));
  }

  Explanation by_counting() const {
    Script script = new_script();
    tell_returning_value(script, guarantee_, *reasoning_.returning_value);
    return titled(std::move(script), name_of(Anomaly::value_comes_back));
  }

  Explanation by_circular_values() const {
    Script script = new_script();
    const Anomaly anomaly =
        tell_circular_values(script, reasoning_.guarantee, *reasoning_.circular_values);
    return titled(std::move(script), name_of(anomaly));
  }

  Explanation by_shortage() const {
    Script script = new_script();
    tell_shortage(script, reasoning_.guarantee, *reasoning_.shortage);
    Name name = name_of(Anomaly::lost_update);
    if (guarantee_.needs_real_time()) name.adya_code = "";
    return titled(std::move(script), std::move(name));
  }

  Explanation by_proof() const {
    const Guarantee& told = reasoning_.guarantee;
    const ToldProof proof{reasoning_.failure->encoding, reasoning_.clauses, reasoning_.proof};
    Script script = new_script();
    tell_rivals(script);
    const std::optional<Anomaly> fault = tell_proof(script, proof);
    Name name = fault ? name_of(*fault) : name_proof(script, proof);
    if (script.is_abridged() && script.length() > kMostSentences)
      script.abridge(kSentencesOfAbridged);
    add_preface(script, proof, told, tested_);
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
      if (!history.op(o).reads_register() || done[history.op(o).value()]) continue;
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
  const Counterexample& counterexample_;
  std::span<const TxnId> members_;
  Length length_;
  const Reasoning& reasoning_;
  const Focus& focus_;
  const SubHistory& part_;
  TxnId tested_;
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
  const std::shared_ptr<const Reasoning> reasoning =
      counterexample.reasoning ? counterexample.reasoning
                               : find_reasoning(parts, guarantee, counterexample, options.deadline);
  const Explainer explainer(parts.whole(), guarantee, counterexample, *reasoning, options.length);
  try {
    return explainer.by_argument();
  } catch (const InternalError&) {
    // The verdict does not rest on its telling, so it must still be reported.
  }
  return explainer.in_general();
}

}  // namespace isoproof
