#include "checker/helper_levels.h"

#include "checker/shared_evidence.h"

namespace isoproof {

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
  std::erase_if(stronger, [&](const Guarantee& other) {
    return !serves(other, guarantee) || serves(guarantee, other);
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
