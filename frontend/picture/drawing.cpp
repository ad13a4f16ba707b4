#include "frontend/picture/drawing.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace isoproof::picture {
namespace {

constexpr double kHeadLength = 10;
constexpr double kLegendGap = 18;
// The width of the legend's "A → B".
constexpr double kSampleWidth = 76;
// From the top of a line to its text's baseline.
constexpr double kBaseline = 14.5;

void write_text(Markup& out, Point at, std::string_view content, bool muted = false) {
  out.element("text",
              {{"class", muted ? "muted" : "ink"},
               {"x", at.x},
               {"y", at.y + kBaseline},
               {"fill", muted ? kMutedInk : kInk}},
              content);
}

void draw_box(Markup& out, const Box& box, std::string_view css_class, std::string_view fill) {
  out.element("rect", {{"class", css_class},
                       {"x", box.x},
                       {"y", box.y},
                       {"width", box.width},
                       {"height", box.height},
                       {"rx", 5},
                       {"fill", fill}});
}

void draw_header(Markup& out, const Card& card, const Box& box) {
  draw_box(out, {box.x + 2, box.y + 2, box.width - 4, kHeaderHeight - 4}, "header", kHeaderFill);
  const double top = box.y + (kHeaderHeight - kLineHeight) / 2;
  out.open("g", {{"font-weight", "bold"}});
  write_text(out, {box.x + kPadding, top}, card.title);
  out.close().open("g", {{"text-anchor", "end"}, {"font-size", kFontSize - 1}});
  write_text(out, {box.right() - kPadding, top}, card.note, true);
  out.close();
}

void draw_failing_note(Markup& out, const Box& line) {
  draw_box(out, line, "failing-line", kFailingFill);
  out.element("text",
              {{"class", "failing-note"},
               {"x", line.right() - 4},
               {"y", line.y + kBaseline},
               {"text-anchor", "end"},
               {"font-size", kFontSize - 2},
               {"fill", kFailingInk}},
              kFailingNote);
}

void draw_card(Markup& out, const Card& card, const Box& box) {
  out.open("g", {{"class", "card"}, {"data-mark", mark(card.transaction)}});
  out.open(
      "g",
      {{"class", "frame"}, {"stroke", kRule}, {"stroke-dasharray", card.committed ? "" : "5 3"}});
  draw_box(out, box, "paper", kPaper);
  out.close();
  draw_header(out, card, box);
  double top = box.y + kHeaderHeight + kPadding / 2 - 1;
  for (const auto& [text, operation, failing] : card.lines) {
    const Box line{box.x + 4, top, box.width - 8, kLineHeight};
    if (failing) draw_failing_note(out, line);
    out.open("g", {{"data-mark", operation == kNone<OpId> ? "" : mark(operation)}});
    draw_box(out, line, "glow", "none");
    write_text(out, {box.x + kPadding, top}, text);
    out.close();
    top += kLineHeight;
  }
  out.close();
}

// Without lines it is flat, and takes no room.
Box box_below(const Layout& layout, const std::vector<std::string>& lines) {
  if (lines.empty()) return {0, layout.height, 0, 0};
  Box box{0, layout.height + kLegendGap, layout.width, kPadding};
  for (const std::string& line : lines) {
    box.width = std::max(box.width, width_of(line) + 2 * kPadding);
    box.height += kLineHeight;
  }
  return box;
}

void draw_rivals(Markup& out, const std::vector<std::string>& lines, const Box& box) {
  out.open("g", {{"class", "rivals"}, {"font-size", kFontSize - 1}});
  draw_box(out, box, "header", kHeaderFill);
  double top = box.y + kPadding / 2;
  for (const std::string& line : lines) {
    write_text(out, {box.x + kPadding, top}, line, &line != lines.data());
    top += kLineHeight;
  }
  out.close();
}

// The head is a polygon, since a marker would need an id that is unique in the page.
void draw_curve(Markup& out, const std::array<Point, 4>& curve, bool dashed) {
  const auto& [start, first, second, tip] = curve;
  const double length = std::hypot(tip.x - second.x, tip.y - second.y);
  const Point along{(tip.x - second.x) / length, (tip.y - second.y) / length};
  const Point base{tip.x - along.x * kHeadLength, tip.y - along.y * kHeadLength};
  const auto xy = [](Point point) { return fmt::format("{:.1f},{:.1f}", point.x, point.y); };
  const auto barb = [&](double side) {
    return xy({base.x - along.y * side, base.y + along.x * side});
  };
  out.element("path",
              {{"d", fmt::format("M{} C{} {} {}", xy(start), xy(first), xy(second), xy(base))},
               {"fill", "none"},
               {"stroke", "currentColor"},
               {"stroke-width", 1.6},
               {"stroke-dasharray", dashed ? "5 4" : ""}});
  out.element("polygon", {{"points", fmt::format("{} {} {}", xy(tip), barb(4.5), barb(-4.5))},
                          {"fill", "currentColor"}});
}

void open_arrow(Markup& out, const Arrow& arrow, std::string_view part) {
  const ArrowStyle& style = style_of(arrow.kind);
  out.open("g", {{"class", fmt::format("{} {}", part, style.css_class)},
                 {"color", style.colour},
                 {"data-mark", dependency_mark(arrow.dependency)}});
}

void draw_label(Markup& out, const Arrow& arrow, const Box& box) {
  open_arrow(out, arrow, "label");
  draw_box(out, box, "paper", kPaper);
  out.element("text",
              {{"x", box.x + box.width / 2},
               {"y", box.y + kBaseline - 1},
               {"text-anchor", "middle"},
               {"fill", "currentColor"}},
              arrow.label);
  out.close();
}

void draw_legend_entry(Markup& out, const LegendEntry& entry, double top) {
  const double y = top + kLineHeight / 2;
  write_text(out, {0, top}, "A", true);
  out.open("g", {{"class", entry.style->css_class}, {"color", entry.style->colour}});
  draw_curve(out, {{{13, y}, {20, y}, {30, y}, {49, y}}}, entry.dashed);
  out.close();
  write_text(out, {53, top}, "B", true);
  write_text(out, {kSampleWidth, top}, entry.text, true);
}

}  // namespace

Drawing::Drawing(Graph graph)
    : graph_(std::move(graph)),
      layout_(lay_out(graph_)),
      rivals_(box_below(layout_, graph_.rivals)),
      width_(std::max({layout_.width, rivals_.width, width_of(graph_.remark)})),
      height_(rivals_.bottom()) {
  for (const LegendEntry& entry : graph_.legend) {
    width_ = std::max(width_, kSampleWidth + width_of(entry.text));
  }
  const std::size_t lines = graph_.legend.size() + (graph_.remark.empty() ? 0 : 1);
  if (lines > 0) height_ += kLegendGap + kLineHeight * static_cast<double>(lines);
}

void Drawing::draw(Markup& out, Point origin) const {
  out.open("g", {{"transform", fmt::format("translate({:.0f} {:.0f})", origin.x, origin.y)}});
  for (std::size_t i = 0; i < graph_.cards.size(); ++i) {
    draw_card(out, graph_.cards[i], layout_.cards[i]);
  }
  for (std::size_t i = 0; i < graph_.arrows.size(); ++i) {
    open_arrow(out, graph_.arrows[i], "arrow");
    draw_curve(out, layout_.routes[i].curve, graph_.arrows[i].conditional);
    out.close();
  }
  // Labels come after all the curves, so that none is struck through.
  for (std::size_t i = 0; i < graph_.arrows.size(); ++i) {
    draw_label(out, graph_.arrows[i], layout_.routes[i].label);
  }
  if (!graph_.rivals.empty()) draw_rivals(out, graph_.rivals, rivals_);
  double top = rivals_.bottom() + kLegendGap;
  out.open("g", {{"class", "legend"}, {"font-size", kFontSize - 1}});
  for (const LegendEntry& entry : graph_.legend) {
    draw_legend_entry(out, entry, top);
    top += kLineHeight;
  }
  if (!graph_.remark.empty()) write_text(out, {0, top}, graph_.remark);
  out.close().close();
}

void open_canvas(Markup& out, double width, double height, std::string_view description) {
  out.open("svg", {{"xmlns", "http://www.w3.org/2000/svg"},
                   {"width", std::ceil(width)},
                   {"height", std::ceil(height)},
                   {"viewBox", fmt::format("0 0 {} {}", std::ceil(width), std::ceil(height))},
                   {"role", "img"},
                   {"aria-label", description},
                   {"font-family", "ui-monospace, Menlo, Consolas, DejaVu Sans Mono, monospace"},
                   {"font-size", kFontSize}});
}

}  // namespace isoproof::picture
