#include "frontend/picture/graph.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "evidence/words/wording.h"
#include "frontend/picture/markup.h"
#include "frontend/picture/rival_tally.h"
#include "frontend/report/vocabulary.h"

namespace isoproof::picture {
namespace {

constexpr std::size_t kMostArrows = 1500;
constexpr std::size_t kMostLines = 14;
constexpr std::size_t kLineColumns = 64;
constexpr std::size_t kLabelColumns = 28;

// In the order of Dependency::Kind.
constexpr std::array<ArrowStyle, 5> kStyles{{
    {"wr", "write-read", "#1f6fbf", "B read what A wrote"},
    {"ww", "write-write", "#7a4fbf", "B's write comes after A's"},
    {"rw", "read-write", "#c2410c", "A's read did not see B's write"},
    {"session", "session", "#157f5b", "A came before B in one session"},
    {"real time", "real-time", "#5b6472", "A ended before B began"},
}};
constexpr ArrowStyle kConditional{"dashed", "conditional", "#5b6472",
                                  "holds in one case of the argument only"};

// How many of so many lines a card has room for, beside one that counts the others.
std::size_t lines_kept(std::size_t count) { return count <= kMostLines ? count : kMostLines - 1; }

void count_the_rest(std::vector<Card::Line>& lines, std::size_t count) {
  if (lines.size() == count) return;
  lines.push_back({fmt::format("… and {} more", with_commas(count - lines.size()))});
}

Card transaction_card(const Report& report, TxnId t, const std::vector<OpId>& telling,
                      OpId failing_read) {
  const History& history = *report.history;
  Card card{t, show(history, t), clipped(place_of(report, t), kLineColumns),
            history.status(t) == Status::committed};
  const std::span own(std::ranges::lower_bound(telling, OpId{history.op_ids(t).first}),
                      std::ranges::lower_bound(telling, OpId{history.op_ids(t).last}));
  std::vector<OpId> shown(own.begin(), own.end());
  shown.resize(lines_kept(own.size()));
  if (std::ranges::binary_search(own, failing_read)) {
    shown.back() = std::max(shown.back(), failing_read);
  }
  for (const OpId o : shown) {
    card.lines.push_back({clipped(show(history, o), kLineColumns), o, o == failing_read});
  }
  count_the_rest(card.lines, own.size());
  return card;
}

Card initial_card(const History& history, const Explanation& explanation) {
  std::set<KeyId> keys;
  for (const Dependency& dependency : explanation.dependencies) {
    const bool touches = dependency.from == kInitialState || dependency.to == kInitialState;
    if (touches && dependency.key != kNone<KeyId>) keys.insert(dependency.key);
  }
  Card card{kInitialState, "initial state"};
  for (const KeyId key : keys) {
    if (card.lines.size() == lines_kept(keys.size())) break;
    const std::string value =
        history.is_list(key) ? show(history, kEmptyList) : show(history, history.initial(key));
    card.lines.push_back({clipped(show(history, key) + " = " + value, kLineColumns)});
  }
  count_the_rest(card.lines, keys.size());
  return card;
}

std::string label_of(const History& history, const Dependency& dependency) {
  std::string name(style_of(dependency.kind).name);
  if (dependency.key == kNone<KeyId>) return name;
  return name + " " + clipped(show(history, dependency.key), kLabelColumns);
}

// Those that the argument reaches first come first, but the focus is never too late to be drawn.
std::vector<TxnId> cast_of(const Exhibit& exhibit, TxnId focus) {
  std::vector<TxnId> cast;
  std::set<TxnId> seen;
  const auto enter = [&](TxnId t) {
    if (seen.insert(t).second) cast.push_back(t);
  };
  for (const Dependency& dependency : exhibit.explanation->dependencies) {
    enter(dependency.from);
    enter(dependency.to);
  }
  for (const TxnId t : exhibit.explanation->culprits) enter(t);
  const std::size_t place = std::ranges::find(cast, focus) - cast.begin();
  if (place >= kMostTransactions) std::swap(cast[place], cast[kMostTransactions - 1]);
  return cast;
}

std::vector<std::string> rival_lines(const History& history, const Exhibit& exhibit) {
  if (exhibit.explanation->rivals.empty()) return {};
  std::vector<std::string> lines{fmt::format("Ruled out as the source of a read: {}",
                                             counted(exhibit.rival_count(), "other writer"))};
  for (const RivalTally& tally : tally_rivals(history, *exhibit.explanation)) {
    lines.push_back(
        fmt::format("{}, {}", clipped(tally.writers, kLineColumns), to_string(tally.reason)));
  }
  return lines;
}

std::vector<LegendEntry> legend_of(const std::vector<Arrow>& arrows) {
  std::vector<LegendEntry> legend;
  for (const ArrowStyle& style : kStyles) {
    const auto has_style = [&](const Arrow& arrow) { return &style_of(arrow.kind) == &style; };
    if (std::ranges::none_of(arrows, has_style)) continue;
    legend.push_back({&style, false, fmt::format("{}: {}", style.name, style.meaning)});
  }
  if (std::ranges::any_of(arrows, &Arrow::conditional)) {
    legend.push_back(
        {&kConditional, true, fmt::format("{}: {}", kConditional.name, kConditional.meaning)});
  }
  return legend;
}

}  // namespace

const ArrowStyle& style_of(Dependency::Kind kind) {
  return kStyles.at(static_cast<std::size_t>(kind));
}

Graph graph_of(const Report& report, const Exhibit& exhibit) {
  const std::vector<TxnId> cast = cast_of(exhibit, exhibit.focus(*report.history));
  const std::vector<OpId> telling = exhibit.telling_operations(*report.history);
  const std::vector<Dependency>& dependencies = exhibit.explanation->dependencies;
  Graph graph;
  std::map<TxnId, std::size_t> places;
  for (const TxnId t : cast) {
    if (graph.cards.size() == kMostTransactions) break;
    places[t] = graph.cards.size();
    graph.cards.push_back(t == kInitialState ? initial_card(*report.history, *exhibit.explanation)
                                             : transaction_card(report, t, telling,
                                                                exhibit.explanation->failing_read));
  }
  for (std::size_t i = 0; i < dependencies.size() && graph.arrows.size() < kMostArrows; ++i) {
    const Dependency& dependency = dependencies[i];
    if (!places.contains(dependency.from) || !places.contains(dependency.to)) continue;
    graph.arrows.push_back({places[dependency.from], places[dependency.to], dependency.kind,
                            dependency.conditional, label_of(*report.history, dependency), i});
  }
  graph.rivals = rival_lines(*report.history, exhibit);
  graph.legend = legend_of(graph.arrows);
  if (graph.cards.size() < cast.size() || graph.arrows.size() < dependencies.size()) {
    graph.remark = fmt::format("Too large to draw whole: {} and {} are left out.",
                               counted(cast.size() - graph.cards.size(), "transaction"),
                               counted(dependencies.size() - graph.arrows.size(), "arrow"));
  }
  return graph;
}

}  // namespace isoproof::picture
