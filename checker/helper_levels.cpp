#include "checker/helper_levels.h"

#include "checker/shared_evidence.h"

namespace isoproof {
namespace {

bool sessions_follow_real_time(const History& history) {
  for (const SessionId session : history.sessions()) {
    TxnId previous = kNone<TxnId>;
    for (const TxnId t : history.members(session)) {
      if (history.status(t) == Status::aborted) continue;
      if (previous != kNone<TxnId> &&
          !(history.end(previous) && history.end(previous) < history.start(t)))
        return false;
      previous = t;
    }
  }
  return true;
}

}  // namespace

Guarantee as_witnessed(const Guarantee& guarantee, const History& history) {
  Guarantee shown = guarantee;
  if (!guarantee.needs_real_time() || !sessions_follow_real_time(history)) return shown;
  shown.parts.push_back(guarantee.has(Level::strict_serializable)
                            ? Level::strong_session_serializable
                            : Level::strong_session_snapshot_isolation);
  return shown;
}

std::vector<Guarantee> stronger_helpers(const Guarantee& guarantee, const Sources& sources) {
  const Demands demands = demands_of(guarantee);
  const bool lists_choices = sources.has_ambiguous_reads() && demands.has_any(kVisibility);
  const bool searches = demands.has(Demand::complete_state) || demands.has_any(kReadPoints) ||
                        demands.has(Demand::sees_dependencies);
  std::vector<Guarantee> stronger;
  if (guarantee.needs_real_time()) {
    stronger.push_back({{Level::strict_serializable}});
  } else if (searches || lists_choices) {
    stronger.push_back({{Level::strong_session_serializable}});
  }
  if (sources.has_ambiguous_reads() && (lists_choices || demands.has(Demand::complete_state))) {
    stronger.push_back({{Level::strong_session_snapshot_isolation}});
    stronger.push_back({{Level::serializable}});
  }
  // Real time rules out most sources of a repeated value.
  if (sources.has_ambiguous_reads() && sources.history().has_times() && (searches || lists_choices))
    stronger.push_back({{Level::strict_serializable}});
  std::erase_if(stronger, [&](const Guarantee& other) {
    return !serves(as_witnessed(other, sources.history()), guarantee) || serves(guarantee, other);
  });
  return stronger;
}

std::vector<Guarantee> weaker_helpers(const Guarantee& guarantee) {
  std::vector<Guarantee> weaker{{{Level::parallel_snapshot_isolation}},
                                {{Level::transactional_causal}}};
  std::erase_if(weaker, [&](const Guarantee& other) {
    return !serves(guarantee, other) || serves(other, guarantee);
  });
  return weaker;
}

}  // namespace isoproof
