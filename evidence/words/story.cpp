#include "evidence/words/story.h"

#include <algorithm>
#include <map>

#include "evidence/words/impossible_reads.h"
#include "evidence/words/lemma_wording.h"
#include "evidence/words/tied_sources.h"

namespace isoproof::telling {
namespace {

using enum Dependency::Kind;

class Story {
 public:
  Story(Script& script, const ToldProof& told)
      : s_(script), r_(told), phrases_(script, told), told_(told.proof.steps.size(), false) {}

  std::optional<Anomaly> tell(const Argument& argument) {
    if (!argument.cycle.empty()) {
      tell_cycle(argument.cycle);
    } else if (!argument.cases.empty()) {
      tell_cases(argument);
    } else {
      return tell_breach(argument.by);
    }
    return std::nullopt;
  }

 private:
  void tell(const Chain& chain) {
    for (const StepId id : chain) tell(id);
  }
  void tell_support(const Inference& inference) {
    for (const Chain& chain : inference.support) tell(chain);
  }

  void tell(StepId id) {
    if (told_[id] || r_.clause(id) == nullptr) return;
    told_[id] = true;
    const Step& step = r_.step(id);
    const Clause& clause = r_.clause(step.by);
    if (clause.is_choice()) {
      tell_exclusions(step.by);
      if (step.fact.later == kEnd) {
        const Point& option = r_.clauses.points[step.fact.earlier];
        if (option.role == Role::option) {
          s_.draw({option.source, option.transaction, write_read, option.operation},
                  step.conditional);
        }
      }
      return s_.say("That leaves one possibility: {}.", phrases_.fact(step.fact));
    }
    tell_support(step.by);
    if (clause.is_obvious()) return;
    if (clause.rule == Rule::must_see && !is_condition(step.fact) &&
        step.fact.earlier == r_.encoding.commit(clause.first) &&
        step.fact.later == r_.encoding.commit(clause.source)) {
      return tell_lemma(s_, r_, clause, step.fact);
    }
    if (clause.rule == Rule::must_see || clause.is_fault() || orders_itself(clause)) {
      return tell_by_supposing(step);
    }
    tell_plain_step(step);
  }

  // A session rule can put a transaction before itself, which leaves its clause no ordering.
  static bool orders_itself(const Clause& clause) {
    return clause.is_temporal() &&
           (clause.premises.empty() || is_condition(clause.premises.back()));
  }

  void tell_plain_step(const Step& step) {
    const Clause& clause = r_.clause(step.by);
    const bool is_about_option =
        step.fact.earlier == kEnd && r_.clauses.points[step.fact.later].role == Role::option;
    const std::string evidence = phrases_.evidence(clause, !is_about_option);
    std::vector<std::string> premises;
    for (std::size_t i = 0; i < clause.premises.size(); ++i) {
      const Precedence premise = clause.premises[i];
      const bool in_evidence = r_.clauses.points[premise.earlier].role == Role::option;
      if (step.by.support[i].empty() || in_evidence) continue;
      premises.push_back(phrases_.shown(premise, step.by.support[i]));
    }
    const bool supposed = is_condition(step.fact);
    for (const Arrow& arrow : arrows_of(clause, supposed || goes_forward(step.by))) {
      s_.draw(arrow, supposed || step.conditional);
    }
    if (clause.rule == Rule::not_overwritten || clause.rule == Rule::no_lost_update) {
      const bool is_chosen = r_.encoding.sources.origin(clause.operation) == Origin::ambiguous;
      s_.draw_source(clause.operation, clause.source, is_chosen && (supposed || step.conditional));
    }
    if (premises.empty()) return s_.say("{}, so {}.", evidence, phrases_.fact(step.fact));
    s_.say("{}. Since {}, it follows that {}.", evidence, listed(premises),
           phrases_.fact(step.fact));
  }

  void tell_by_supposing(const Step& step) {
    s_.say("Suppose {}.", phrases_.fact(opposite(step.fact)));
    s_.enter_case();
    tell_breach(step.by);
    s_.leave_case();
    s_.say("So {}.", phrases_.fact(step.fact));
  }

  // Lists the sources of a repeated value, and rules out those that the inference does.
  void tell_exclusions(const Inference& choice) {
    const std::vector<TiedSources> groups = find_tied_sources(r_, choice);
    for (const TiedSources& group : groups) {
      tell(group.beyond_pivot);
      tell(group.overwrite_to_read);
    }
    const auto is_grouped = [&](StepId id) {
      return std::ranges::any_of(groups,
                                 [&](auto& f) { return std::ranges::count(f.exclusions, id); });
    };
    const Clause& clause = r_.clause(choice);
    for (std::size_t i = 0; i < clause.premises.size(); ++i) {
      const Chain& chain = choice.support[i];
      if (clause.premises[i].earlier != kEnd) {
        tell(chain);
      } else if (chain.size() == 1 && !is_grouped(chain[0]) && !r_.clause(chain[0])->lemma) {
        tell_support(r_.step(chain[0]).by);
      }
    }
    tell_sources(clause);
    for (const TiedSources& group : groups) {
      tell_tied_sources(s_, r_, group);
      for (const StepId id : group.exclusions) told_[id] = true;
    }
    tell_support(choice);
  }

  void tell_sources(const Clause& choice) {
    std::vector<TxnId> writers;
    bool initial = false;
    for (const Precedence premise : choice.premises) {
      if (premise.earlier != kEnd) continue;
      const TxnId source = r_.clauses.points[premise.later].source;
      if (source == kInitialState) {
        initial = true;
      } else {
        writers.push_back(source);
        s_.value(s_.write_by(source, choice.operation));
      }
    }
    if (s_.original(choice.operation).is_indirect()) {
      return s_.say("{}. For {}, only {}{}{} can explain that{}.", s_.did(choice.operation),
                    s_.key(choice.operation), initial ? "the initial state or " : "",
                    writers.size() > 1 ? "one of " : "", s_.writers(writers),
                    aborted_writers(choice.operation));
    }
    s_.say("{}, a value that can only have come from {}{}{}{}.", s_.did(choice.operation),
           initial ? "the initial state or from " : "", writers.size() > 1 ? "one of " : "",
           s_.writers(writers), aborted_writers(choice.operation));
  }

  // They are in the counterexample, so a reader would wonder about them.
  std::string aborted_writers(OpId read) {
    const History& history = s_.history();
    const auto writes_value = [&](const Operation& op) {
      return op.is_write() && op.key() == history.op(read).key() &&
             history.accepts(history.op(read).value(), op.value());
    };
    std::vector<TxnId> aborted;
    for (const TxnId t : history.transactions()) {
      if (history.status(t) == Status::aborted && std::ranges::any_of(history.ops(t), writes_value))
        aborted.push_back(t);
    }
    s_.add_rivals(read, RivalGroup::Reason::aborted, aborted);
    return aborted.empty() ? ""
                           : fmt::format(" ({} {} too, but aborted)", s_.writers(aborted),
                                         history.op(read).is_indirect() ? "would" : "wrote it");
  }

  // Every premise of the clause is true.
  std::optional<Anomaly> tell_breach(const Inference& inference) {
    const Clause& clause = r_.clause(inference);
    if (clause.is_choice()) {
      tell_exclusions(inference);
      s_.contradict(fmt::format("That leaves no source for {}", s_.noun(clause.operation)));
      return std::nullopt;
    }
    tell_support(inference);
    if (clause.rule == Rule::must_see) {
      tell_broken_lemma(s_, r_, clause);
    } else if (clause.is_fault() || clause.rule == Rule::incompatible_lists) {
      const Fault fault =
          clause.is_fault()
              ? tell_impossible_read(s_, clause.operation, clause.rule == Rule::append_order)
              : tell_incompatible_lists(s_, r_.encoding, clause.operation);
      s_.contradict(fault.absurdity);
      return fault.anomaly;
    } else {
      for (const Arrow& arrow : arrows_of(clause, true)) s_.draw(arrow, s_.in_case());
      s_.say("{}.", phrases_.evidence(clause));
      s_.contradict(orders_itself(clause) ? fmt::format("So {} would have to come after itself",
                                                        s_.name(clause.second))
                                          : "But " + phrases_.fact(clause.premises.back()));
    }
    return std::nullopt;
  }

  // Starts at the first transaction, or where an outcome is denied.
  void tell_cycle(Chain cycle) {
    const auto rank = [&](StepId id) {
      const PointId start = r_.step(id).fact.earlier;
      const Point& point = r_.clauses.points[start];
      return std::tuple(start != kEnd, point.role != Role::commit, point.transaction);
    };
    std::rotate(cycle.begin(), std::ranges::min_element(cycle, {}, rank), cycle.end());
    tell(cycle);
    const Precedence first = r_.step(cycle.front()).fact;
    if (first.earlier == kEnd) {
      return s_.contradict(
          fmt::format("So {}, and yet {}", phrases_.fact(opposite(first)), phrases_.fact(first)));
    }
    for (const StepId id : cycle) {
      const Clause* clause = r_.clause(id);
      if (clause == nullptr || clause->lemma != nullptr) continue;
      for (const Arrow& arrow : arrows_of(*clause, goes_forward(r_.step(id).by))) {
        s_.draw(arrow, r_.step(id).conditional);
      }
    }
    s_.contradict(fmt::format("So {} would have to come before itself ({})",
                              phrases_.point(first.earlier), phrases_.route(cycle)));
  }

  // What several cases need, and none supposes, is told once before them all.
  void tell_common_ground(const Argument& argument) {
    std::map<StepId, int> uses;
    for (const Argument& inner : argument.cases) {
      for (const StepId id : steps_under(r_.proof, inner)) ++uses[id];
    }
    for (const auto& [id, count] : uses) {
      if (count > 1 && !is_condition(r_.step(id).fact)) tell(id);
    }
  }

  void tell_cases(const Argument& argument) {
    tell_common_ground(argument);
    if (argument.by.has_clause()) {
      tell_exclusions(argument.by);
    } else {
      s_.say("There are two cases, according to whether {}.",
             phrases_.fact(r_.step(argument.cases.front().supposition).fact));
    }
    const IdVector<StepId, bool> told_outside = told_;
    for (const Argument& inner : argument.cases) {
      s_.say("Suppose {}{}.", &inner == argument.cases.data() ? "" : "instead that ",
             phrases_.fact(r_.step(inner.supposition).fact));
      s_.enter_case();
      tell(inner);
      s_.leave_case();
      told_ = told_outside;
    }
    s_.contradict(argument.cases.size() == 2
                      ? "One of the two cases must be true, and neither can be"
                      : fmt::format("One of the {} cases must be true, and none can be",
                                    argument.cases.size()));
  }

  Script& s_;
  const ToldProof& r_;
  Phrases phrases_;
  // Within the current case.
  IdVector<StepId, bool> told_;
};

}  // namespace

std::optional<Anomaly> tell_proof(Script& script, const ToldProof& told) {
  return Story(script, told).tell(told.proof.root);
}

}  // namespace isoproof::telling
