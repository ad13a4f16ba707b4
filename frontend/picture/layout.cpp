#include "frontend/picture/layout.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "frontend/picture/markup.h"
#include "frontend/picture/ring.h"

namespace isoproof::picture {
namespace {

constexpr double kNarrowestCard = 130;
constexpr double kPortSpacing = 28;
constexpr double kLabelHeight = 18;
// Beyond this many arrows, labels only keep clear of each other.
constexpr std::size_t kMostToDodge = 100;

double real(std::size_t count) { return static_cast<double>(count); }
double label_width(const Arrow& arrow) { return width_of(arrow.label) + 8; }
// The middle of the place-th of `count` equal slots along a length.
double slot(double length, std::size_t place, std::size_t count) {
  return length * (real(place) + 0.5) / real(count);
}

struct Cell {
  bool on_right;
  std::size_t row;
};

// Clockwise from the top left.
Cell cell_of(std::size_t seat, std::size_t seats) {
  if (seat == 0) return {false, 0};
  return seat <= (seats + 1) / 2 ? Cell{true, seat - 1} : Cell{false, seats - seat};
}

// Where an arrow meets a card's side of the channel.
struct Port {
  std::size_t arrow;
  bool is_head;
  // Ascending from the top of the card, in the order that keeps its arrows from crossing.
  std::tuple<int, double, double> rank;
};

class Arrangement {
 public:
  explicit Arrangement(const Graph& graph)
      : graph_(graph), ports_(graph.cards.size()), downward_(graph.cards.size()) {
    for (const std::size_t seat : seat_in_ring(graph)) {
      cells_.push_back(cell_of(seat, graph.cards.size()));
    }
    layout_.routes.resize(graph.arrows.size());
    for (std::size_t arrow = 0; arrow < graph.arrows.size(); ++arrow) attach(arrow);
    measure();
    place_cards();
    for (std::size_t card = 0; card < cells_.size(); ++card) {
      route_downward(card);
      route_through_channel(card);
    }
    for (std::size_t arrow = 0; arrow < graph.arrows.size(); ++arrow) place_label(arrow);
  }

  Layout take() && { return std::move(layout_); }

 private:
  bool in_one_column(const Arrow& arrow) const {
    return cells_[arrow.from].on_right == cells_[arrow.to].on_right;
  }
  double rows_down(std::size_t from, std::size_t to) const {
    return real(cells_[to].row) - real(cells_[from].row);
  }
  bool joins_neighbours(const Arrow& arrow) const {
    return in_one_column(arrow) && std::abs(rows_down(arrow.from, arrow.to)) == 1;
  }

  void attach(std::size_t place) {
    const Arrow& arrow = graph_.arrows[place];
    if (joins_neighbours(arrow)) {
      downward_[rows_down(arrow.from, arrow.to) > 0 ? arrow.from : arrow.to].push_back(place);
      return;
    }
    for (const bool is_head : {false, true}) {
      const std::size_t card = is_head ? arrow.to : arrow.from;
      const double down = rows_down(card, is_head ? arrow.from : arrow.to);
      Port port{place, is_head, {1, down, real(place)}};
      if (in_one_column(arrow)) {
        port.rank =
            down < 0 ? std::tuple{0, -down, -real(place)} : std::tuple{2, -down, real(place)};
      }
      ports_[card].push_back(port);
    }
    ++channel_arrows_;
  }

  void measure() {
    for (const Card& card : graph_.cards) {
      double text = width_of(card.title) + width_of(card.note) + kPadding;
      for (const Card::Line& line : card.lines) {
        text = std::max(text, width_of(line.text) + (line.failing ? width_of(kFailingNote) : 0));
      }
      card_width_ = std::max(card_width_, text + 2 * kPadding);
    }
    double widest_label = 0;
    for (const Arrow& arrow : graph_.arrows) {
      widest_label = std::max(widest_label, label_width(arrow));
    }
    card_width_ = std::max(card_width_, widest_label);
    channel_ = widest_label + 70 + 14 * real(std::min<std::size_t>(channel_arrows_, 14));
    const bool one_column = cells_.size() == 1;
    layout_.width = card_width_ + (one_column ? 0 : card_width_);
    if (!one_column || channel_arrows_ > 0) layout_.width += channel_;
  }

  void place_cards() {
    const std::size_t rows = (cells_.size() + 1) / 2;
    std::vector<double> heights(rows);
    std::vector<double> gaps(rows);
    for (std::size_t card = 0; card < cells_.size(); ++card) {
      const std::size_t row = cells_[card].row;
      const double text =
          kHeaderHeight + kLineHeight * real(graph_.cards[card].lines.size()) + kPadding;
      const double ports = kPortSpacing * real(std::min<std::size_t>(ports_[card].size(), 6));
      heights[row] = std::max({heights[row], text, ports});
      gaps[row] = std::max(gaps[row], 40 + 24 * real(downward_[card].size()));
    }
    std::vector<double> tops(rows);
    for (std::size_t row = 0; row < rows; ++row) {
      tops[row] = row == 0 ? 0 : layout_.height + gaps[row - 1];
      layout_.height = tops[row] + heights[row];
    }
    for (const auto& [on_right, row] : cells_) {
      // Three cards make a triangle.
      const bool centred = cells_.size() == 3 && !on_right;
      layout_.cards.push_back({on_right ? card_width_ + channel_ : 0,
                               centred ? (layout_.height - heights[row]) / 2 : tops[row],
                               card_width_, heights[row]});
    }
  }

  void route_downward(std::size_t card) {
    const Box& upper = layout_.cards[card];
    for (std::size_t i = 0; i < downward_[card].size(); ++i) {
      const Arrow& arrow = graph_.arrows[downward_[card][i]];
      const Box& lower = layout_.cards[arrow.from == card ? arrow.to : arrow.from];
      const double x = upper.x + slot(upper.width, i, downward_[card].size());
      const double third = (lower.y - upper.bottom()) / 3;
      auto& curve = layout_.routes[downward_[card][i]].curve;
      curve = {
          {{x, upper.bottom()}, {x, upper.bottom() + third}, {x, lower.y - third}, {x, lower.y}}};
      if (arrow.from != card) std::ranges::reverse(curve);
    }
  }

  // How far a curve leans into the channel before it turns.
  double reach_of(const Arrow& arrow) const {
    if (!in_one_column(arrow)) return channel_ * 0.3;
    const double rows = std::abs(rows_down(arrow.from, arrow.to));
    return rows == 0 ? channel_ * 0.8 : std::min(channel_ * 0.8, 40 + 30 * rows);
  }

  void route_through_channel(std::size_t card) {
    std::vector<Port>& ports = ports_[card];
    std::ranges::sort(ports, {}, &Port::rank);
    const Box& box = layout_.cards[card];
    const bool on_right = cells_[card].on_right;
    for (std::size_t i = 0; i < ports.size(); ++i) {
      const Point end{on_right ? box.x : box.right(), box.y + slot(box.height, i, ports.size())};
      const double reach = reach_of(graph_.arrows[ports[i].arrow]);
      auto& curve = layout_.routes[ports[i].arrow].curve;
      curve[ports[i].is_head ? 3 : 0] = end;
      curve[ports[i].is_head ? 2 : 1] = {end.x + (on_right ? -reach : reach), end.y};
    }
  }

  // Centred on the curve, but kept within the arrow's column or the channel.
  Box label_at(std::size_t place, double t) const {
    const Arrow& arrow = graph_.arrows[place];
    const Point centre = layout_.routes[place].at(t);
    const Box lane = joins_neighbours(arrow) ? layout_.cards[arrow.from]
                                             : Box{card_width_ + 14, 0, channel_ - 28, 0};
    const double width = label_width(arrow);
    return {std::max(lane.x, std::min(centre.x - width / 2, lane.right() - width)),
            centre.y - kLabelHeight / 2, width, kLabelHeight};
  }

  std::size_t hidden_by(const Box& label, std::size_t place) const {
    constexpr int kSamples = 32;
    std::size_t hidden = 0;
    for (std::size_t other = 0; other < layout_.routes.size(); ++other) {
      const Route& route = layout_.routes[other];
      if (other < place && label.overlaps(route.label)) hidden += 1000;
      if (other == place || layout_.routes.size() > kMostToDodge) continue;
      for (int i = 0; i <= kSamples; ++i) {
        const Point point = route.at(static_cast<double>(i) / kSamples);
        if (label.overlaps({point.x - 3, point.y - 3, 6, 6})) ++hidden;
      }
    }
    return hidden;
  }

  void place_label(std::size_t place) {
    std::size_t least = std::numeric_limits<std::size_t>::max();
    for (const double t : {0.5, 0.42, 0.58, 0.34, 0.66, 0.27, 0.73, 0.2, 0.8}) {
      const Box label = label_at(place, t);
      const std::size_t hidden = hidden_by(label, place);
      if (hidden < least) layout_.routes[place].label = label;
      least = std::min(least, hidden);
      if (least == 0) return;
    }
  }

  const Graph& graph_;
  // These three have an entry for each card.
  std::vector<Cell> cells_;
  std::vector<std::vector<Port>> ports_;
  // The arrows between it and the card below.
  std::vector<std::vector<std::size_t>> downward_;
  std::size_t channel_arrows_ = 0;
  double card_width_ = kNarrowestCard;
  double channel_ = 0;
  Layout layout_;
};

}  // namespace

double width_of(std::string_view text) { return 0.605 * kFontSize * real(columns_of(text)); }

Point Route::at(double t) const {
  const double u = 1 - t;
  const std::array<double, 4> weights{u * u * u, 3 * u * u * t, 3 * u * t * t, t * t * t};
  Point point;
  for (std::size_t i = 0; i < curve.size(); ++i) {
    point.x += weights[i] * curve[i].x;
    point.y += weights[i] * curve[i].y;
  }
  return point;
}

Layout lay_out(const Graph& graph) { return Arrangement(graph).take(); }

}  // namespace isoproof::picture
