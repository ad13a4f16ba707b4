#pragma once

#include <cstddef>

namespace isoproof {

// Asks the system to back the whole huge pages within this block as such. They are cheaper to touch
// for the first time, and to reach at random. It is only advice, and does nothing for small blocks.
void prefer_huge_pages(void* block, std::size_t bytes);

// reserve(), for a vector or string that is going to be filled.
template <typename Container>
void reserve_to_fill(Container& items, std::size_t count) {
  items.reserve(count);
  prefer_huge_pages(items.data(), items.capacity() * sizeof(*items.data()));
}

}  // namespace isoproof
