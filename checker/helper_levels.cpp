#include "checker/helper_levels.h"

#include <algorithm>

#include "encodings/demands.h"
#include "kernel/carry_over.h"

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

bool needs_search(Demands demands) {
  return demands.has_any(kStates) || demands.has_any(kReadPoints) ||
         demands.has(Demand::sees_dependencies);
}

}  // namespace

std::ptrdiff_t strength_of(const Guarantee& guarantee) {
  return std::ranges::count_if(standard_levels(),
                               [&](Level level) { return serves(guarantee, {{level}}); });
}

Guarantee as_witnessed(const Guarantee& guarantee, const History& history) {
  Guarantee shown = guarantee;
  using enum Level;
  if (guarantee.has(repeatable_read) && !history.has_scans()) shown.parts.push_back(serializable);
  if (!guarantee.needs_real_time() || !sessions_follow_real_time(history)) return shown;
  for (const auto& [in_time, in_session] :
       {std::pair{strict_serializable, strong_session_serializable},
        {strong_snapshot_isolation, strong_session_snapshot_isolation},
        {strong_read_committed, strong_session_read_committed},
        {strong_read_uncommitted, strong_session_read_uncommitted}}) {
    if (guarantee.has(in_time)) shown.parts.push_back(in_session);
  }
  return shown;
}

std::vector<Guarantee> stronger_helpers(const Guarantee& guarantee, const Sources& sources) {
  const Demands demands = demands_of(guarantee);
  const bool lists_choices = sources.has_ambiguous_reads() && demands.has_any(kVisibility);
  const bool searches = needs_search(demands);
  std::vector<Guarantee> stronger;
  if (demands.has(Demand::state_after_real_time)) {
    stronger.push_back({{Level::strict_serializable}});
  } else if (searches || lists_choices) {
    stronger.push_back({{Level::strong_session_serializable}});
  }
  if (sources.has_ambiguous_reads() && (lists_choices || demands.has_any(kStates))) {
    stronger.push_back({{Level::strong_session_snapshot_isolation}});
    stronger.push_back({{Level::serializable}});
    stronger.push_back({{Level::prefix}});
  }
  // Real time rules out most sources of a repeated value.
  if (sources.has_ambiguous_reads() && sources.history().has_times() && (searches || lists_choices))
    stronger.push_back({{Level::strict_serializable}});
  std::erase_if(stronger, [&](const Guarantee& other) {
    return !serves(as_witnessed(other, sources.history()), guarantee) || serves(guarantee, other);
  });
  return stronger;
}

bool is_costly(const Guarantee& guarantee) {
  const Demands demands = demands_of(guarantee);
  return needs_search(demands) || demands.has(Demand::sees_causal_past);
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
