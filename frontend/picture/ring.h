#pragma once

#include <vector>

#include "frontend/picture/graph.h"

namespace isoproof::picture {

// Seats the cards round a ring, so that the graph's main cycle runs clockwise along it and few
// arrows cross inside it. Returns each card's seat.
std::vector<std::size_t> seat_in_ring(const Graph& graph);

}  // namespace isoproof::picture
