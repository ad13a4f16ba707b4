#include "support/huge_pages.h"

#include <sys/mman.h>

#include <memory>

namespace isoproof {

void prefer_huge_pages(void* block, std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  if (std::align(kHugePage, kHugePage, block, bytes) == nullptr) return;
  madvise(block, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

}  // namespace isoproof
