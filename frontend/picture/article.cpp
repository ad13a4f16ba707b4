#include <fmt/core.h>

#include "frontend/picture/drawing.h"
#include "frontend/picture/sections.h"
#include "frontend/report/terminal.h"

namespace isoproof::picture {
namespace {

constexpr std::size_t kMostSentences = 2000;
// Room for the outline of a card that is lit.
constexpr double kMargin = 3;

std::string marks_of(const Sentence& sentence) {
  std::vector<std::string> marks;
  marks.reserve(sentence.transactions.size() + sentence.operations.size());
  for (const TxnId t : sentence.transactions) marks.push_back(mark(t));
  for (const OpId o : sentence.operations) marks.push_back(mark(o));
  for (const std::size_t place : sentence.dependencies) marks.push_back(dependency_mark(place));
  return joined(marks, " ");
}

void write_sentences(Markup& out, const std::vector<Sentence>& sentences) {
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
                   {"data-lights", marks_of(sentences[i])}},
                  sentences[i].text);
    } else if (i == kMostSentences) {
      out.element("p", {{"class", "notice"}},
                  fmt::format("Left out here: {}.", counted(sentences.size() - 1 - i, "sentence")));
    }
  }
  move_to(0);
}

std::string_view remark_on_size(const Counterexample& counterexample) {
  if (!counterexample.minimal) {
    return "Shrinking was cut short, so some of these transactions may play no part.";
  }
  if (counterexample.transactions.size() == 1) return "This transaction alone breaks the level.";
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
  out.open("article").open("div", {{"class", "story"}});
  out.element("h3", {}, exhibit.title());
  out.element("noscript", {}, exhibit.caption() + ".");
  out.element("p", {{"class", "summary"}}, exhibit.explanation->summary);
  out.open("div", {{"class", "sentences"}});
  write_sentences(out, exhibit.explanation->sentences);
  out.close();
  out.element("p", {{"class", "aside"}}, remark_on_size(*exhibit.counterexample));
  out.close().open("div", {{"class", "figures"}});
  write_graph(out, report, exhibit);
  out.close().close();
}

}  // namespace isoproof::picture
