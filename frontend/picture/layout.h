// Where a graph's cards and arrows go. The ring of cards is pressed into two columns, so a cycle of
// any length is a loop at readable size. An arrow joins neighbours in a column directly, and all
// others use the channel between the columns, so none passes behind a card.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "frontend/picture/graph.h"

namespace isoproof::picture {

// Text is monospace, so that its size is known without a font.
inline constexpr double kFontSize = 13;
inline constexpr double kLineHeight = 20;
inline constexpr double kHeaderHeight = 30;
inline constexpr double kPadding = 10;
double width_of(std::string_view text);

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  double right() const { return x + width; }
  double bottom() const { return y + height; }
  bool overlaps(const Box& other) const {
    return x < other.right() && other.x < right() && y < other.bottom() && other.y < bottom();
  }
};

struct Route {
  // A cubic Bézier curve.
  std::array<Point, 4> curve;
  Box label;

  Point at(double t) const;
};

struct Layout {
  // In the order of the graph's cards and arrows.
  std::vector<Box> cards;
  std::vector<Route> routes;
  double width = 0;
  double height = 0;
};

Layout lay_out(const Graph& graph);

}  // namespace isoproof::picture
