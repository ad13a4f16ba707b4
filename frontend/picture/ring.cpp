#include "frontend/picture/ring.h"

#include <algorithm>

namespace isoproof::picture {
namespace {

// Cards, clockwise.
using Ring = std::vector<std::size_t>;

// Beyond this, trying every move costs more than it clears up.
constexpr std::size_t kMostToUntangle = 64;

// The longest cycle that one depth-first search meets.
class CycleSearch {
 public:
  explicit CycleSearch(const Graph& graph) : graph_(graph), visited_(graph.cards.size()) {
    for (std::size_t card = 0; card < visited_.size(); ++card) visit(card);
  }
  const Ring& longest() const { return longest_; }

 private:
  void visit(std::size_t card) {
    if (visited_[card]) {
      const auto start = std::ranges::find(path_, card);
      if (path_.end() - start > std::ssize(longest_)) longest_.assign(start, path_.end());
      return;
    }
    visited_[card] = true;
    path_.push_back(card);
    for (const Arrow& arrow : graph_.arrows) {
      if (arrow.from == card) visit(arrow.to);
    }
    path_.pop_back();
  }

  const Graph& graph_;
  std::vector<bool> visited_;
  Ring path_;
  Ring longest_;
};

// Next to a neighbour that is seated already, if there is one.
void seat_beside_neighbour(const Graph& graph, std::size_t card, Ring& ring) {
  for (const Arrow& arrow : graph.arrows) {
    if (arrow.from != card && arrow.to != card) continue;
    const auto neighbour = std::ranges::find(ring, arrow.from == card ? arrow.to : arrow.from);
    if (neighbour == ring.end()) continue;
    ring.insert(arrow.from == card ? neighbour : neighbour + 1, card);
    return;
  }
  ring.push_back(card);
}

std::vector<std::size_t> seats_of(const Ring& ring) {
  std::vector<std::size_t> seats(ring.size());
  for (std::size_t seat = 0; seat < ring.size(); ++seat) seats[ring[seat]] = seat;
  return seats;
}

// Crossings weigh most, then length, then running against the clock.
std::size_t clutter(const Graph& graph, const Ring& ring) {
  const std::vector<std::size_t> seats = seats_of(ring);
  std::size_t total = 0;
  for (const Arrow& arrow : graph.arrows) {
    const std::size_t clockwise = (seats[arrow.to] + ring.size() - seats[arrow.from]) % ring.size();
    total += std::min(4 * clockwise, 4 * (ring.size() - clockwise) + 1);
    const auto [low, high] = std::minmax(seats[arrow.from], seats[arrow.to]);
    for (const Arrow& other : graph.arrows) {
      const auto [other_low, other_high] = std::minmax(seats[other.from], seats[other.to]);
      if (low < other_low && other_low < high && high < other_high) total += 20;
    }
  }
  return total;
}

// Moves one card to another seat, if any such move lessens the clutter. The first card stays.
bool untangle_once(const Graph& graph, Ring& ring) {
  const std::size_t before = clutter(graph, ring);
  for (std::ptrdiff_t from = 1; from < std::ssize(ring); ++from) {
    for (std::ptrdiff_t to = 1; to < std::ssize(ring); ++to) {
      Ring moved = ring;
      moved.erase(moved.begin() + from);
      moved.insert(moved.begin() + to, ring[from]);
      if (clutter(graph, moved) >= before) continue;
      ring = std::move(moved);
      return true;
    }
  }
  return false;
}

}  // namespace

std::vector<std::size_t> seat_in_ring(const Graph& graph) {
  Ring ring = CycleSearch(graph).longest();
  for (std::size_t card = 0; card < graph.cards.size(); ++card) {
    if (std::ranges::count(ring, card) == 0) seat_beside_neighbour(graph, card, ring);
  }
  bool improving = graph.cards.size() + graph.arrows.size() <= kMostToUntangle;
  while (improving) improving = untangle_once(graph, ring);
  return seats_of(ring);
}

}  // namespace isoproof::picture
