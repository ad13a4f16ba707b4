#include <algorithm>

#include "frontend/picture/drawing.h"
#include "frontend/picture/picture.h"

namespace isoproof::picture {
namespace {

constexpr double kPageMargin = 20;
constexpr double kHeadingHeight = 58;
constexpr double kTitleSize = 17;
constexpr std::size_t kCaptionColumns = 120;

struct Figure {
  std::string title;
  std::string caption;
  Drawing drawing;

  double width() const {
    return std::max({drawing.width(), width_of(caption), width_of(title) * kTitleSize / kFontSize});
  }
  double height() const { return kHeadingHeight + drawing.height() + kPageMargin; }
};

void draw(Markup& out, const Figure& figure, double top) {
  out.element("text",
              {{"x", kPageMargin},
               {"y", top + 16},
               {"font-size", kTitleSize},
               {"font-weight", "bold"},
               {"fill", kInk}},
              figure.title);
  out.element("text", {{"x", kPageMargin}, {"y", top + 37}, {"fill", kMutedInk}}, figure.caption);
  figure.drawing.draw(out, {kPageMargin, top + kHeadingHeight});
}

std::string svg_of(const Report& report) {
  const Gallery gallery = gallery_of(report);
  std::vector<Figure> figures;
  double width = width_of(gallery.remark);
  double height = kPageMargin + (gallery.remark.empty() ? 0 : kLineHeight + kPageMargin);
  for (const Exhibit& exhibit : gallery.exhibits) {
    figures.push_back({exhibit.title(), clipped(exhibit.caption(), kCaptionColumns),
                       Drawing(graph_of(report, exhibit))});
    width = std::max(width, figures.back().width());
    height += figures.back().height();
  }
  Markup out;
  open_canvas(out, width + 2 * kPageMargin, height,
              figures.empty() ? gallery.remark : figures[0].title + ": " + figures[0].caption);
  out.element("rect", {{"width", "100%"}, {"height", "100%"}, {"rx", 8}, {"fill", kPaper}});
  double top = kPageMargin;
  for (const Figure& figure : figures) {
    draw(out, figure, top);
    top += figure.height();
  }
  if (!gallery.remark.empty()) {
    out.element("text", {{"x", kPageMargin}, {"y", top + kFontSize}, {"fill", kInk}},
                gallery.remark);
  }
  return out.close().str() + '\n';
}

}  // namespace
}  // namespace isoproof::picture

std::string isoproof::to_svg(const Report& report) { return picture::svg_of(report); }
