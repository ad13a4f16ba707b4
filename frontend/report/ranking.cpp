#include "frontend/report/ranking.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "evidence/check.h"
#include "support/errors.h"

namespace isoproof {
namespace {

bool applies(const History& history, Level level) {
  try {
    require_applicable(history, {{level}});
    return true;
  } catch (const InputError&) {
    return false;
  }
}

bool carries_levels(const History& history) {
  for (const TxnId t : history.transactions()) {
    if (history.status(t) != Status::aborted) return history.level(t).has_value();
  }
  return false;
}

bool implies(const Guarantee& guarantee, Level level) {
  return std::ranges::any_of(guarantee.parts, [&](Level part) {
    // Beside a session test, a commit test binds each session's own execution only.
    if (guarantee.per_session() && info(part).family != Family::session_test) return false;
    return isoproof::implies(part, level);
  });
}

bool covers(const Guarantee& first, const Guarantee& second) {
  return std::ranges::all_of(second.parts,
                             [&](Level part) { return first.has(part) || implies(first, part); });
}

// Whether the first asks for all that the second does, and more.
bool is_stronger(const Finding* first, const Finding* second) {
  return covers(first->result.guarantee, second->result.guarantee) &&
         !covers(second->result.guarantee, first->result.guarantee);
}

bool is_weaker(const Finding* first, const Finding* second) { return is_stronger(second, first); }

std::vector<const Finding*> leading(const Report& report, Verdict verdict) {
  std::vector<const Finding*> found = with_verdict(report, verdict);
  std::erase_if(found, [&](const Finding* finding) { return is_in_between(report, *finding); });
  // Those may be all that hold, or all that there was time for.
  return found.empty() ? with_verdict(report, verdict) : found;
}

// The findings for which no other one is `further(other, finding)`.
std::vector<const Finding*> extremes(const std::vector<const Finding*>& all,
                                     bool (*further)(const Finding*, const Finding*)) {
  std::vector<const Finding*> kept;
  for (const Finding* finding : all) {
    const auto is_further = [&](const Finding* other) { return further(other, finding); };
    if (std::ranges::none_of(all, is_further)) kept.push_back(finding);
  }
  return kept;
}

}  // namespace

std::vector<const Finding*> with_verdict(const Report& report, Verdict verdict) {
  std::vector<const Finding*> found;
  for (const Finding& finding : report.findings) {
    if (finding.result.verdict == verdict) found.push_back(&finding);
  }
  return found;
}

std::vector<Level> survey_levels(const History& history) {
  std::vector<Level> levels;
  for (const Level level : standard_levels()) {
    if (!needs_real_time(level) || (history.has_times() && applies(history, level))) {
      levels.push_back(level);
    }
  }
  if (carries_levels(history) && applies(history, Level::mixed)) levels.push_back(Level::mixed);
  return levels;
}

bool is_in_between(const Report& report, const Finding& finding) {
  const Level level = finding.result.guarantee.parts[0];
  const bool shows_phantoms =
      level == Level::repeatable_read && report.history && report.history->has_scans();
  return report.survey && is_fine_grained(level) && !shows_phantoms;
}

std::vector<const Finding*> news_in_between(const Report& report, Verdict verdict) {
  std::vector<const Finding*> all = with_verdict(report, verdict);
  // Without scans, it is serializable.
  std::erase_if(all, [&](const Finding* finding) {
    return finding->result.guarantee.has(Level::repeatable_read) && is_in_between(report, *finding);
  });
  const std::vector<const Finding*> told = leading(report, verdict);
  std::vector<const Finding*> news =
      extremes(all, verdict == Verdict::holds ? is_stronger : is_weaker);
  std::erase_if(news,
                [&](const Finding* finding) { return std::ranges::count(told, finding) > 0; });
  return news;
}

std::vector<const Finding*> weakest_first(const Report& report, Verdict verdict) {
  std::vector<const Finding*> left =
      verdict == Verdict::unknown ? with_verdict(report, verdict) : leading(report, verdict);

  std::vector<const Finding*> sorted;
  while (!left.empty()) {
    const std::vector<const Finding*> weakest = extremes(left, is_weaker);
    sorted.push_back(weakest.empty() ? left.front() : weakest.front());
    std::erase(left, sorted.back());
  }
  return sorted;
}

std::vector<const Finding*> strongest_holding(const Report& report) {
  return extremes(leading(report, Verdict::holds), is_stronger);
}

std::vector<const Finding*> weakest_failing(const Report& report) {
  return extremes(leading(report, Verdict::violated), is_weaker);
}

const Finding* simplest_failing(const Report& report) {
  const std::vector<const Finding*> violated = weakest_first(report, Verdict::violated);
  if (violated.empty()) return nullptr;
  return std::ranges::min(violated, {}, [](const Finding* finding) {
    return finding->explanations.front().culprits.size();
  });
}

std::vector<const Finding*> refuted_with(const Report& report, const Finding& finding) {
  const std::vector<TxnId>& members = finding.result.counterexamples.front().transactions;
  const std::vector<const Finding*> violated = weakest_first(report, Verdict::violated);
  std::vector<const Finding*> refuted;
  for (const Finding* other : violated) {
    const auto shares_it = [&](const Finding* weaker) {
      return (weaker == other || is_stronger(other, weaker)) &&
             std::ranges::includes(members, weaker->result.counterexamples.front().transactions);
    };
    if (std::ranges::any_of(violated, shares_it)) refuted.push_back(other);
  }
  return refuted;
}

bool known_to_hold(const Report& report, Level level) {
  return std::ranges::any_of(with_verdict(report, Verdict::holds), [&](const Finding* finding) {
    return implies(finding->result.guarantee, level);
  });
}

std::vector<std::vector<Anomaly>> anomalies_by_kind(const std::vector<const Finding*>& findings) {
  std::vector<std::vector<Anomaly>> kinds;
  std::set<std::vector<TxnId>> seen;
  for (const Finding* finding : findings) {
    for (std::size_t i = 0; i < finding->explanations.size(); ++i) {
      const Anomaly anomaly{finding, &finding->result.counterexamples[i],
                            &finding->explanations[i]};
      if (!seen.insert(anomaly.counterexample->transactions).second) continue;
      auto kind = std::ranges::find(kinds, anomaly.explanation->anomaly, [](const auto& group) {
        return group.front().explanation->anomaly;
      });
      if (kind == kinds.end()) kind = kinds.emplace(kinds.end());
      kind->push_back(anomaly);
    }
  }
  return kinds;
}

std::string anomaly_title(const Explanation& explanation) {
  if (explanation.adya_code.empty() || explanation.anomaly.starts_with('G'))
    return explanation.anomaly;
  return fmt::format("{} ({})", explanation.anomaly, explanation.adya_code);
}

}  // namespace isoproof
