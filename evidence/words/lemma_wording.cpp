#include "evidence/words/lemma_wording.h"

namespace isoproof::telling {
namespace {

std::string reason_for(Script& s, Phrases& phrases, const Lemma::Step& step) {
  const OpId o = step.operation;
  if (step.kind == Lemma::Step::Kind::reads_from) return phrases.read_from(o, step.from);
  if (step.kind == Lemma::Step::Kind::session) return phrases.ran_before(step.from, step.to);
  return fmt::format("{} after {}", s.did(o), s.did(s.write_by(step.from, o)));
}

// Within a case, only session order and a read with one possible source are sure to hold outside
// it.
bool is_conditional(const Script& s, const Sources& sources, const Arrow& arrow) {
  if (!s.in_case() || arrow.kind == Dependency::Kind::session) return false;
  return arrow.kind != Dependency::Kind::write_read || !sources.has_one_source(arrow.operation);
}

bool is_list(const Script& s, const Clause& clause) {
  return s.whole().is_list(s.original(clause.operation).key());
}

// Why the reader must see the writer.
void tell_dependence(Script& s, const ToldProof& told, const Clause& clause) {
  Phrases phrases(s, told);
  std::vector<TxnId> through;
  for (const Lemma::Step& step : clause.lemma->path) {
    const Arrow arrow = arrow_of(step);
    s.draw(arrow, is_conditional(s, told.encoding.sources, arrow));
    s.say("{}, so {} depends on {}.", reason_for(s, phrases, step), s.name(step.to),
          s.name(step.from));
    through.push_back(step.to);
  }
  through.pop_back();
  const std::string chain = through.empty() ? ""
                                            : fmt::format("depends on {} by way of {}, and ",
                                                          s.name(clause.first), s.names(through));
  s.say("Therefore {} {}must see {}{}.", s.name(clause.second), chain,
        s.noun(s.write_by(clause.first, clause.operation)),
        is_list(s, clause) ? "" : " or a later one");
}

}  // namespace

void tell_lemma(Script& script, const ToldProof& told, const Clause& clause,
                Precedence conclusion) {
  Phrases phrases(script, told);
  tell_dependence(script, told, clause);
  const bool has_source = clause.source != clause.second;
  if (has_source) script.draw(arrows_of(clause, false).front(), script.in_case());
  script.say("But {}, so {}.",
             has_source ? phrases.read_from(clause.operation, clause.source)
                        : script.did(clause.operation) + " before it committed",
             phrases.fact(conclusion));
}

void tell_broken_lemma(Script& script, const ToldProof& told, const Clause& clause) {
  Phrases phrases(script, told);
  tell_dependence(script, told, clause);
  const OpId read = clause.operation;
  if (clause.source == clause.second) {
    return script.contradict(fmt::format("But {} in a state that comes before {}'s commit",
                                         script.did(read), script.name(clause.first)));
  }
  script.draw(arrows_of(clause, true).back(), script.in_case());
  script.draw_source(read, clause.source, script.in_case());
  if (is_list(script, clause)) {
    return script.contradict(fmt::format("But {}", phrases.lacks(read, clause.first)));
  }
  const Encoding& encoding = told.encoding;
  const Precedence older{encoding.commit(clause.source), encoding.commit(clause.first)};
  script.contradict(
      fmt::format("But {}{}", phrases.read_from(read, clause.source),
                  clause.source == kInitialState ? "" : ", and " + phrases.fact(older)));
}

}  // namespace isoproof::telling
