#include "evidence/words/arrows.h"

#include <algorithm>

namespace isoproof::telling {

using enum Dependency::Kind;

bool goes_forward(const Inference& inference) {
  const auto denied = std::ranges::find_if(inference.support, &Chain::empty);
  return inference.support.end() - denied <= 1;
}

Arrow arrow_of(const Lemma::Step& step) {
  const Dependency::Kind kind = step.kind == Lemma::Step::Kind::reads_from ? write_read
                                : step.kind == Lemma::Step::Kind::session  ? session
                                                                           : write_write;
  return {step.from, step.to, kind, step.operation};
}

std::vector<Arrow> arrows_of(const Clause& clause, bool forward) {
  const auto [first, second, o] = std::tuple(clause.first, clause.second, clause.operation);
  std::vector<Arrow> arrows;
  switch (clause.rule) {
    case Rule::reads_from:
      return {{first, second, write_read, o}};
    case Rule::not_overwritten:
    case Rule::no_lost_update:
      if (forward)
        return {{first, second, clause.follows_own_append ? write_write : read_write, o}};
      return {{second, clause.source, write_write, o}};
    case Rule::append_order:
    case Rule::append_not_seen:
    case Rule::no_write_conflict:
      return {{forward ? first : second, forward ? second : first, write_write, o}};
    case Rule::real_time:
      return {{first, second, real_time}};
    case Rule::must_see:
      if (!forward) return {{first, clause.source, write_write, o}};
      for (const Lemma::Step& step : clause.lemma->path) arrows.push_back(arrow_of(step));
      if (clause.source != second) arrows.push_back({second, first, read_write, o});
      return arrows;
    default:
      if (!clause.is_temporal()) return {};
      if (clause.source != kNone<TxnId>) arrows.push_back({clause.source, first, write_read, o});
      arrows.push_back({first, second, session});
      return arrows;
  }
}

}  // namespace isoproof::telling
