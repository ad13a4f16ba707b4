// Draws a graph in SVG. Colours are attributes, so that it needs no style sheet; the page's style
// sheet overrides them by class.
#pragma once

#include <string_view>

#include "frontend/picture/graph.h"
#include "frontend/picture/layout.h"
#include "frontend/picture/markup.h"

namespace isoproof::picture {

inline constexpr std::string_view kInk = "#1c2330";
inline constexpr std::string_view kMutedInk = "#5b6472";
inline constexpr std::string_view kRule = "#aab2bf";
inline constexpr std::string_view kHeaderFill = "#eef1f5";
inline constexpr std::string_view kFailingInk = "#b42332";
inline constexpr std::string_view kFailingFill = "#fdeaea";
inline constexpr std::string_view kPaper = "#ffffff";

// A graph with its rivals and its legend below it.
class Drawing {
 public:
  explicit Drawing(Graph graph);

  double width() const { return width_; }
  double height() const { return height_; }
  // With the top left corner at `origin`.
  void draw(Markup& out, Point origin) const;

 private:
  Graph graph_;
  Layout layout_;
  Box rivals_;
  double width_;
  double height_;
};

// Opens an <svg> element, with the font that the layout assumes.
void open_canvas(Markup& out, double width, double height, std::string_view description);

}  // namespace isoproof::picture
