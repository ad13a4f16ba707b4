#include "frontend/campaign/campaign.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "frontend/report/vocabulary.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::size_t kMostListed = 5;

Verdict worst_verdict(const Outcome& outcome) {
  if (outcome.has(Verdict::violated)) return Verdict::violated;
  return outcome.has(Verdict::unknown) ? Verdict::unknown : Verdict::holds;
}

std::string label(const Claim& claim) {
  return printable(claim.level) + (claim.single_execution ? " (single execution)" : "");
}

std::string failures(const Outcome& outcome) {
  std::vector<std::string> violated;
  std::vector<const Claim*> unknown;
  for (const Claim& claim : outcome.claims) {
    if (claim.verdict == Verdict::unknown) unknown.push_back(&claim);
    const bool is_telling =
        !outcome.survey || std::ranges::count(outcome.weakest_violated, claim.level) > 0;
    if (claim.verdict != Verdict::violated || !is_telling) continue;
    violated.push_back(claim.level);
    if (claim.counterexamples.empty()) continue;
    violated.back() += fmt::format(" ({})", claim.counterexamples.front().anomaly);
  }
  if (!unknown.empty()) {
    const std::string which =
        unknown.size() == 1 ? unknown.front()->level : counted(unknown.size(), "level");
    violated.push_back(fmt::format("{} at {}", unknown.front()->reason, which));
  }
  return printable(joined(violated));
}

std::string totals(std::span<const Outcome> outcomes, const Terminal& terminal) {
  std::array<std::size_t, 3> counts{};
  std::size_t errors = 0;
  for (const Outcome& outcome : outcomes) {
    ++(outcome.error.empty() ? counts[static_cast<std::size_t>(worst_verdict(outcome))] : errors);
  }
  std::vector<std::string> parts;
  const auto add = [&](std::size_t count, Ink ink, std::string_view words) {
    if (count > 0) parts.push_back(terminal.paint(ink, with_commas(count).append(words)));
  };
  add(counts[static_cast<std::size_t>(Verdict::holds)], Ink::good, " clean");
  add(counts[static_cast<std::size_t>(Verdict::violated)], Ink::bad, " with violations");
  add(counts[static_cast<std::size_t>(Verdict::unknown)], Ink::unsure, " undecided");
  add(errors, Ink::bad, " with errors");
  return fmt::format("{}: {}\n",
                     terminal.paint(Ink::bold, counted(outcomes.size(), "history", "histories")),
                     joined(parts));
}

std::string by_level(std::span<const Outcome> outcomes, const Terminal& terminal) {
  // Single levels keep the order of their table, and combinations follow.
  std::map<std::pair<std::size_t, std::string>, std::array<std::size_t, 3>> counts;
  for (const Outcome& outcome : outcomes) {
    for (const Claim& claim : outcome.claims) {
      const auto row = std::ranges::find(level_table(), claim.level, &LevelInfo::name);
      ++counts[{row - level_table().begin(), label(claim)}]
              [static_cast<std::size_t>(claim.verdict)];
    }
  }
  if (counts.empty()) return "";
  std::vector<Row> rows{{"level", "holds", "violated", "unknown"}};
  for (const auto& [level, verdicts] : counts) {
    Row& row = rows.emplace_back(Row{level.second});
    for (const std::size_t count : verdicts) row.push_back(with_commas(count));
  }
  return table(rows, 1, terminal.width);
}

std::string by_anomaly(std::span<const Outcome> outcomes, const Terminal& terminal) {
  std::map<std::string, std::vector<const Outcome*>> showing;
  for (const Outcome& outcome : outcomes) {
    for (const Claim& claim : outcome.claims) {
      for (const NamedCounterexample& counterexample : claim.counterexamples) {
        auto& histories = showing[counterexample.anomaly];
        if (histories.empty() || histories.back() != &outcome) histories.push_back(&outcome);
      }
    }
  }
  if (showing.empty()) return "";
  std::multimap<std::size_t, Row, std::greater<>> commonest_first;
  for (const auto& [anomaly, histories] : showing) {
    commonest_first.emplace(histories.size(), Row{printable(anomaly), with_commas(histories.size()),
                                                  printable(histories.front()->history)});
  }
  std::vector<Row> rows{{"anomaly", "histories", "first in"}};
  for (const auto& [count, row] : commonest_first) rows.push_back(row);
  return table(rows, 3, terminal.width);
}

std::string without_verdict(std::span<const Outcome> outcomes, const Terminal& terminal) {
  std::string out;
  std::size_t count = 0;
  for (const Outcome& outcome : outcomes) {
    if (outcome.error.empty() && !outcome.has(Verdict::unknown)) continue;
    if (++count <= kMostListed) out.append("  ").append(outcome_line(outcome, terminal));
  }
  if (count > kMostListed) out += fmt::format("  and {} more\n", with_commas(count - kMostListed));
  return out;
}

void absorb(Outcome& kept, Claim claim) {
  const auto same = std::ranges::find(kept.claims, label(claim), label);
  if (same == kept.claims.end()) {
    kept.claims.push_back(std::move(claim));
  } else if (same->verdict == Verdict::unknown) {
    *same = std::move(claim);
  } else if (claim.verdict != Verdict::unknown && claim.verdict != same->verdict) {
    kept.error = fmt::format("two results disagree on {}", claim.level);
  }
}

void absorb(Outcome& kept, Outcome other) {
  if (kept.claims.empty()) {
    kept = std::move(other);
    return;
  }
  if (kept.fingerprint.empty()) kept.fingerprint = other.fingerprint;
  // A violation fails a test, even if a survey found it too.
  if (!other.claims.empty()) kept.survey = kept.survey && other.survey;
  for (std::string& level : other.weakest_violated) kept.weakest_violated.push_back(level);
  for (Claim& claim : other.claims) absorb(kept, std::move(claim));
}

}  // namespace

std::string outcome_line(const Outcome& outcome, const Terminal& terminal) {
  const bool is_error = !outcome.error.empty();
  const Verdict verdict = worst_verdict(outcome);
  const std::string word = terminal.paint(is_error ? Ink::bad : ink_of(verdict),
                                          is_error ? "error" : to_string(verdict));
  const std::string detail = is_error ? printable(outcome.error) : failures(outcome);
  return fmt::format("{}{}{}{}\n", padded(word, 10), printable(outcome.history),
                     detail.empty() ? "" : ": ", detail);
}

std::string campaign_summary(std::span<const Outcome> outcomes, const Terminal& terminal) {
  std::vector<std::string> sections{totals(outcomes, terminal), by_level(outcomes, terminal),
                                    by_anomaly(outcomes, terminal),
                                    without_verdict(outcomes, terminal)};
  std::erase(sections, "");
  return joined(sections, "\n");
}

std::vector<Outcome> merged(std::vector<Outcome> outcomes) {
  std::vector<Outcome> kept;
  std::multimap<std::string, std::size_t> places;
  for (Outcome& outcome : outcomes) {
    // Two machines may hold different histories under one name.
    const auto [first, last] = places.equal_range(outcome.history);
    const auto same = std::find_if(first, last, [&](const auto& place) {
      const std::string& known = kept[place.second].fingerprint;
      return known.empty() || outcome.fingerprint.empty() || known == outcome.fingerprint;
    });
    if (same == last) {
      places.emplace(outcome.history, kept.size());
      kept.push_back(std::move(outcome));
    } else {
      absorb(kept[same->second], std::move(outcome));
    }
  }
  return kept;
}

}  // namespace isoproof
