#include "research/compare/dependency_plot.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace isoproof {
namespace {

constexpr std::size_t kPoints = 200;
constexpr double kChartWidth = 350;
constexpr double kChartHeight = 240;
constexpr double kTop = 45;

struct Point {
  double x;
  double y;
};

struct Line {
  std::string_view label;
  std::string_view colour;
  bool dashed = false;
  std::vector<Point> points;
};

std::string text(double x, double y, std::string_view anchor, std::string_view words) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\">{}</text>\n", x, y, anchor,
                     words);
}

std::string stroke(std::span<const Point> points, std::string_view colour, int width, bool dashed) {
  std::string coordinates;
  for (const Point& point : points) coordinates += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  return fmt::format(
      "<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{}/>\n", coordinates,
      colour, width, dashed ? " stroke-dasharray=\"5 4\"" : "");
}

// A linear axis of transactions, and a logarithmic one of whole decades.
class Chart {
 public:
  Chart(double left, double transactions, std::vector<Line> lines)
      : left_(left), transactions_(std::max(transactions, 1.0)), lines_(std::move(lines)) {
    for (Line& line : lines_) {
      std::erase_if(line.points, [](const Point& point) { return point.y <= 0; });
      for (const Point& point : line.points) {
        lowest_ = std::min(lowest_, static_cast<int>(std::floor(std::log10(point.y))));
        highest_ = std::max(highest_, static_cast<int>(std::ceil(std::log10(point.y))));
      }
    }
  }

  std::string draw(std::string_view title, std::string_view x_label) const {
    const double middle = left_ + kChartWidth / 2;
    std::string svg = "<g font-weight=\"bold\">" + text(middle, kTop - 18, "middle", title) +
                      "</g>\n" + grid() + text(middle, kTop + kChartHeight + 38, "middle", x_label);
    double key_x = left_;
    const double key_y = kTop + kChartHeight + 62;
    for (const Line& line : lines_) {
      std::vector<Point> points;
      for (const Point& point : line.points) points.push_back(place(point));
      svg += stroke(points, line.colour, 2, line.dashed);
      svg += stroke({{{key_x, key_y - 4}, {key_x + 22, key_y - 4}}}, line.colour, 2, line.dashed);
      svg += text(key_x + 28, key_y, "start", line.label);
      key_x += kChartWidth * 0.6;
    }
    return svg;
  }

 private:
  Point place(const Point& point) const {
    const double height = (std::log10(point.y) - lowest_) / (highest_ - lowest_);
    return {left_ + kChartWidth * point.x / transactions_, kTop + kChartHeight * (1 - height)};
  }

  std::string grid() const {
    std::string svg;
    for (int decade = lowest_; decade <= highest_; ++decade) {
      const double y = std::pow(10.0, decade);
      svg += stroke({{place({0, y}), place({transactions_, y})}}, "#ddd", 1, false);
      svg += text(left_ - 8, place({0, y}).y + 4, "end",
                  fmt::format("{:.{}f}", y, std::max(0, -decade)));
    }
    double step = std::max(1.0, std::pow(10.0, std::floor(std::log10(transactions_ / 5))));
    for (const double factor : {2.0, 2.5, 2.0}) step *= transactions_ / step > 6 ? factor : 1;
    for (int tick = 0; tick * step <= transactions_; ++tick) {
      const double x = place({tick * step, 1}).x;
      svg += stroke({{{x, kTop}, {x, kTop + kChartHeight}}}, "#ddd", 1, false);
      svg += text(x, kTop + kChartHeight + 18, "middle", fmt::format("{:.0f}", tick * step));
    }
    return svg;
  }

  double left_;
  double transactions_;
  std::vector<Line> lines_;
  int lowest_ = 0;
  int highest_ = 1;
};

}  // namespace

std::string plot_dependencies(const DependencyCounts& counts, bool mark_paper) {
  const std::size_t size = counts.pl_2_plus.size();
  const auto length = static_cast<double>(size);
  Line per_site{"per-site snapshot isolation", "#d55e00"};
  Line lazy{"PL-2+", "#0072b2"};
  std::vector<Line> ratios{{"per-site SI / PL-2+", "#333"}};
  const std::size_t points = std::min(kPoints, size);
  for (std::size_t i = 0; i < points; ++i) {
    const std::size_t begin = size * i / points;
    const std::size_t end = size * (i + 1) / points;
    const MeanCounts stretch = mean_counts(counts, begin, end);
    const double middle = static_cast<double>(begin + end + 1) / 2;
    per_site.points.push_back({middle, stretch.per_site_si});
    lazy.points.push_back({middle, stretch.pl_2_plus});
    const double ratio = mean_counts(counts, 0, end).ratio().value_or(0);
    ratios.front().points.push_back({static_cast<double>(end), ratio});
  }
  if (mark_paper) {
    ratios.push_back(
        {"the paper's 175", "#009e73", true, {{0, kPapersRatio}, {length, kPapersRatio}}});
  }
  return "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"900\" height=\"365\" "
         "viewBox=\"0 0 900 365\" font-family=\"sans-serif\" font-size=\"13\">\n"
         "<title>Dependencies under per-site snapshot isolation and under PL-2+</title>\n"
         "<rect width=\"900\" height=\"365\" fill=\"white\"/>\n" +
         Chart(75, length, {per_site, lazy})
             .draw("Dependencies of a transaction", "time, in transactions committed") +
         Chart(510, length, ratios)
             .draw("Times fewer under PL-2+, over the whole run",
                   "length of the run, in transactions") +
         "</svg>\n";
}

}  // namespace isoproof
