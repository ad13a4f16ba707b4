// What a counterexample's dependency graph says, before anyone decides where things go.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "frontend/picture/exhibit.h"

namespace isoproof::picture {

// How one kind of dependency is named and painted.
struct ArrowStyle {
  std::string_view name;
  std::string_view css_class;
  std::string_view colour;
  std::string_view meaning;
};
const ArrowStyle& style_of(Dependency::Kind kind);

// What stands beside the failing read.
inline constexpr std::string_view kFailingNote = "← failing read";

// A culprit, or the initial state.
struct Card {
  struct Line {
    std::string text;
    // kNone for a line that is no operation.
    OpId operation = kNone<OpId>;
    bool failing = false;
  };
  TxnId transaction;
  std::string title;
  // Where to find it, and its outcome unless it committed.
  std::string note;
  bool committed = true;
  std::vector<Line> lines;
};

struct Arrow {
  // Places in Graph::cards.
  std::size_t from;
  std::size_t to;
  Dependency::Kind kind;
  bool conditional;
  std::string label;
  // Its place in Explanation::dependencies.
  std::size_t dependency;
};

struct LegendEntry {
  const ArrowStyle* style;
  bool dashed;
  std::string text;
};

struct Graph {
  std::vector<Card> cards;
  std::vector<Arrow> arrows;
  // A heading, and the rivals counted in groups. Empty where there are none.
  std::vector<std::string> rivals;
  // Explains the kinds of arrow that occur.
  std::vector<LegendEntry> legend;
  // What was too much to draw. Usually empty.
  std::string remark;
};

Graph graph_of(const Report& report, const Exhibit& exhibit);

}  // namespace isoproof::picture
