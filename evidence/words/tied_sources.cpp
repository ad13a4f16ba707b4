#include "evidence/words/tied_sources.h"

#include <algorithm>
#include <optional>

namespace isoproof::telling {
namespace {

bool is_obvious(const ToldProof& r, StepId id) {
  return r.clause(id) != nullptr && r.clause(id)->is_obvious();
}

// The step alone, as a group.
std::optional<TiedSources> group_of(const ToldProof& r, StepId exclusion) {
  const Clause* clause = r.clause(exclusion);
  const std::vector<Chain>& support = r.step(exclusion).by.support;
  if (clause == nullptr || clause->source == kInitialState) return std::nullopt;
  const bool too_late = clause->rule == Rule::reads_from;
  if (!too_late && clause->rule != Rule::not_overwritten) return std::nullopt;

  // Walk it from the source's end.
  Chain chain = support[1];
  if (!too_late) std::ranges::reverse(chain);
  if (too_late && is_obvious(r, chain.back())) chain.pop_back();
  if (chain.empty()) return std::nullopt;
  const StepId tie = chain.back();
  chain.pop_back();
  if (!too_late) std::ranges::reverse(chain);

  const Clause* link = r.clause(tie);
  if (link == nullptr || link->premises.size() != 1) return std::nullopt;
  if (link->rule != Rule::real_time && link->rule != Rule::session_order) return std::nullopt;
  return TiedSources{clause,
                     link->rule,
                     too_late ? link->first : link->second,
                     chain,
                     too_late ? Chain{} : support[2],
                     {exclusion},
                     {tie}};
}

bool are_alike(const TiedSources& a, const TiedSources& b) {
  const auto traits = [](const TiedSources& group) {
    const Clause& clause = *group.example;
    return std::tuple(clause.rule, clause.second, clause.at, group.tie, group.pivot);
  };
  return traits(a) == traits(b);
}

std::string tie_of(Script& script, const TiedSources& group, bool too_late) {
  const std::string pivot = script.name(group.pivot);
  if (group.tie == Rule::session_order) {
    return fmt::format("ran {} {} in {}", too_late ? "after" : "before", pivot,
                       script.session(group.pivot));
  }
  return too_late ? fmt::format("started after {} ended", pivot)
                  : fmt::format("ended before {} started", pivot);
}

}  // namespace

std::vector<TiedSources> find_tied_sources(const ToldProof& told, const Inference& choice) {
  std::vector<TiedSources> groups;
  const std::vector<Precedence>& premises = told.clause(choice).premises;
  for (std::size_t i = 0; i < premises.size(); ++i) {
    if (premises[i].earlier != kEnd || choice.support[i].size() != 1) continue;
    std::optional<TiedSources> one = group_of(told, choice.support[i].front());
    if (!one) continue;
    const auto group = std::ranges::find_if(groups, [&](auto& f) { return are_alike(f, *one); });
    if (group == groups.end()) {
      groups.push_back(std::move(*one));
    } else {
      group->exclusions.push_back(one->exclusions.front());
      group->ties.push_back(one->ties.front());
    }
  }
  return groups;
}

void tell_tied_sources(Script& script, const ToldProof& told, const TiedSources& group) {
  Phrases phrases(script, told);
  const Clause& example = *group.example;
  const OpId read = example.operation;
  std::vector<TxnId> sources;
  for (const StepId id : group.exclusions) {
    sources.push_back(told.clause(id)->source);
    script.value(script.write_by(sources.back(), read));
  }
  if (!script.add_rivals(read, RivalGroup::Reason::by_argument, sources)) {
    for (const StepId id : group.ties) script.draw(arrows_of(*told.clause(id), true).front());
  }
  script.value(read);

  const bool too_late = example.rule == Rule::reads_from;
  const std::string tied = script.writers(sources) + " " + tie_of(script, group, too_late);
  const PointId pivot = told.encoding.commit(group.pivot);
  if (too_late) {
    const std::string beyond =
        group.pivot == example.second
            ? ""
            : ", and " + phrases.shown({example.at, pivot}, group.beyond_pivot);
    return script.say("{}{}, so {} came too late for the read.", tied, beyond,
                      sources.size() == 1 ? "that write" : "those writes");
  }
  const PointId overwrite = told.encoding.commit(example.second);
  const std::string beyond =
      group.pivot == example.second ? "" : ", and " + phrases.fact({pivot, overwrite});
  script.draw(arrows_of(example, true).front(), true);
  script.say("{}{}. Then {}, and {}, so {} overwritten before the read.", tied, beyond,
             script.did(script.write_by(example.second, read)),
             phrases.shown({overwrite, example.at}, group.overwrite_to_read),
             sources.size() == 1 ? "the earlier write was" : "all those writes were");
}

}  // namespace isoproof::telling
