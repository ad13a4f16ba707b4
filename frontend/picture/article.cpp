#include <fmt/core.h>

#include <algorithm>

#include "frontend/picture/drawing.h"
#include "frontend/picture/sections.h"
#include "frontend/report/terminal.h"
#include "frontend/report/vocabulary.h"

namespace isoproof::picture {
namespace {

constexpr std::size_t kMostSentences = 2000;
// Room for the outline of a card that is lit.
constexpr double kMargin = 3;

// A sentence can speak of every rival, or of every operation of a wide transaction.
template <typename Item>
std::span<const Item> first_lights(const std::vector<Item>& items) {
  return std::span(items).first(std::min(items.size(), kMostTransactions));
}

std::string marks_of(const Sentence& sentence, std::span<const TxnId> culprits) {
  std::vector<TxnId> drawn = sentence.transactions;
  std::erase_if(drawn, [&](TxnId t) {
    return t != kInitialState && !std::ranges::binary_search(culprits, t);
  });
  std::vector<std::string> marks;
  for (const TxnId t : first_lights(drawn)) marks.push_back(mark(t));
  for (const OpId o : first_lights(sentence.operations)) marks.push_back(mark(o));
  for (const std::size_t place : first_lights(sentence.dependencies)) {
    marks.push_back(dependency_mark(place));
  }
  return joined(marks, " ");
}

void write_sentences(Markup& out, const Explanation& explanation) {
  const std::vector<Sentence>& sentences = explanation.sentences;
  unsigned depth = 0;
  const auto move_to = [&](unsigned wanted) {
    for (; depth < wanted; ++depth) out.open("div", {{"class", "case"}});
    for (; depth > wanted; --depth) out.close();
  };
  for (std::size_t i = 0; i < sentences.size(); ++i) {
    const bool is_last = i + 1 == sentences.size();
    if (is_last || i < kMostSentences) {
      move_to(sentences[i].depth);
      out.element("p",
                  {{"class", is_last ? "sentence conclusion" : "sentence"},
                   {"tabindex", "0"},
                   {"data-lights", marks_of(sentences[i], explanation.culprits)}},
                  sentences[i].text);
    } else if (i == kMostSentences) {
      out.element("p", {{"class", "notice"}},
                  fmt::format("Left out here: {}.", counted(sentences.size() - 1 - i, "sentence")));
    }
  }
  move_to(0);
}

std::string_view remark_on_size(const Exhibit& exhibit) {
  const Counterexample& counterexample = *exhibit.counterexample;
  if (!counterexample.minimal) {
    return "Shrinking was cut short, so some of these transactions may play no part.";
  }
  if (counterexample.transactions.size() == 1) return "This transaction alone breaks the level.";
  if (exhibit.rival_count() > 0) {
    return "The culprits and the other writers alone break the level, whatever the rest did.";
  }
  return "These transactions alone break the level, whatever the others did. Take any one away, "
         "and the rest no longer do.";
}

void write_graph(Markup& out, const Report& report, const Exhibit& exhibit) {
  const Drawing drawing(graph_of(report, exhibit));
  out.open("figure", {{"class", "graph"}}).element("figcaption", {}, "Dependencies");
  out.open("div", {{"class", "viewport"}});
  open_canvas(out, drawing.width() + 2 * kMargin, drawing.height() + 2 * kMargin,
              "Dependency graph: " + exhibit.caption());
  drawing.draw(out, {kMargin, kMargin});
  out.close().close().close();
}

}  // namespace

void write_article(Markup& out, const Report& report, const Exhibit& exhibit) {
  out.open("article").open("div", {{"class", "heading"}});
  out.element("h3", {}, exhibit.title());
  out.element("noscript", {}, exhibit.caption() + ".");
  out.element("p", {{"class", "summary"}}, exhibit.explanation->summary);
  out.close().open("div", {{"class", "story"}}).open("div", {{"class", "sentences"}});
  write_sentences(out, *exhibit.explanation);
  out.close();
  out.element("p", {{"class", "aside"}},
              fmt::format("{} {}", remark_on_size(exhibit),
                          confirmation(exhibit.findings.front()->result.guarantee,
                                       *exhibit.counterexample)));
  out.close();
  write_graph(out, report, exhibit);
  out.close();
}

}  // namespace isoproof::picture
