// A check touches tens of megabytes once, and in small pages the faults cost more than the work.
// So the program keeps freed memory for the next phase, and asks for huge pages as the heap grows.
// The library leaves its host's heap alone.
//
// The ordinary ways cost too much. Plain malloc takes 60 to 75% longer on histories of 10,000 to
// 300,000 transactions. mimalloc and jemalloc, set to use huge pages, are about as fast as this,
// but their peak memory is 11 to 44% higher.
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <new>

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)

namespace {

constexpr std::uintptr_t kPage = 4096;
constexpr int kGrowthStep = 16 << 20;
constexpr std::uintptr_t kHugePage = 2 << 20;
// What a check of a tiny history needs, for which a huge page would be a loss.
constexpr std::uintptr_t kSmallStart = 256 << 10;
// Larger blocks get mappings of their own, which go back to the system when freed.
constexpr int kOwnMapping = 16 << 20;

std::atomic<char*> advised_end{nullptr};
void* volatile gap = nullptr;

void advise(char* start, char* end) {
  start -= reinterpret_cast<std::uintptr_t>(start) % kPage;
  madvise(start, end - start, MADV_HUGEPAGE);
}

[[maybe_unused]] const bool tuned = [] {
  mallopt(M_MMAP_THRESHOLD, kOwnMapping);
  mallopt(M_TRIM_THRESHOLD, 4 * kOwnMapping);
  mallopt(M_TOP_PAD, kGrowthStep);
  // Huge pages start at multiples of their size, so the heap skips to one. The gap is never
  // touched.
  char* const start = static_cast<char*>(sbrk(0));
  void* volatile small = std::malloc(kSmallStart);
  gap =
      std::malloc(kHugePage - (reinterpret_cast<std::uintptr_t>(small) + kSmallStart) % kHugePage);
  std::free(small);
  advised_end = static_cast<char*>(sbrk(0));
  advise(start, advised_end);
  return true;
}();

}  // namespace

void* operator new(std::size_t bytes) {
  void* block = std::malloc(bytes == 0 ? 1 : bytes);
  if (block == nullptr) throw std::bad_alloc();
  if (bytes >= kOwnMapping) advise(static_cast<char*>(block), static_cast<char*>(block) + bytes);
  char* end = static_cast<char*>(sbrk(0));
  if (end != advised_end.load(std::memory_order_relaxed)) {
    char* previous = advised_end.exchange(end, std::memory_order_relaxed);
    if (previous != nullptr && previous < end) advise(previous, end);
  }
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }

void operator delete(void* block, std::size_t /*bytes*/) noexcept { std::free(block); }

#endif
