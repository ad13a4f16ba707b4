#include "frontend/formats/input/large_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <system_error>
#include <utility>

#include "frontend/formats/reader.h"
#include "support/errors.h"

namespace isoproof {
namespace {

// The step in which a file is loaded and released.
constexpr std::size_t kHugePage = std::size_t{1} << 21;
// Enough for the pieces of all the parsers that work ahead.
constexpr std::size_t kLoadedAhead = 3 * kHugePage / 2;
// More would only wait for the memory.
constexpr std::size_t kMostCopiers = 4;

std::size_t in_whole_steps(std::size_t bytes) {
  return (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

}  // namespace

// It delegates, so that the destructor runs if it throws.
LargeFile::LargeFile(int descriptor, std::size_t size, const Deadline& deadline)
    : LargeFile(deadline) {
  size_ = size;
  descriptor_ = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  if (descriptor_ < 0) refuse_errno("open it");
  // Bytes count against a memory cap only while they are writable.
  const std::size_t bytes = in_whole_steps(size + kPadding) + kHugePage;
  void* const mapping = mmap(nullptr, bytes, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  mapping_ = mapping;
  mapped_bytes_ = bytes;
  madvise(mapping, bytes, MADV_HUGEPAGE);
  const auto address = reinterpret_cast<std::uintptr_t>(mapping);
  data_ = static_cast<char*>(mapping) + (in_whole_steps(address) - address);
  load_past(0);
}

LargeFile::~LargeFile() {
  next_step_.reset();
  if (mapping_ != nullptr) munmap(mapping_, mapped_bytes_);
  if (descriptor_ >= 0) close(descriptor_);
}

void LargeFile::read(std::size_t from, std::size_t to) const {
  if (from >= to) return;
  const std::size_t bytes = in_whole_steps(to - from);
  if (mprotect(data_ + from, bytes, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
  for_each_until(bytes / kHugePage, kMostCopiers, [&](std::size_t step) {
    deadline_.check();
    std::size_t at = from + step * kHugePage;
    for (const std::size_t end = std::min(at + kHugePage, to); at < end;) {
      const ssize_t count = pread(descriptor_, data_ + at, end - at, static_cast<off_t>(at));
      if (count == 0) refuse_shrunk_file();
      if (count < 0 && errno != EINTR) refuse_errno("read it");
      if (count > 0) at += count;
    }
    return true;
  });
}

void LargeFile::load_past(std::size_t offset) {
  const std::size_t wanted = std::min(in_whole_steps(offset + kLoadedAhead), size_);
  if (wanted <= loaded_) return;
  const auto step_end = [this] { return std::min(loaded_ + kHugePage, size_); };
  if (next_step_) {
    std::exchange(next_step_, nullptr)->complete();
    loaded_ = step_end();
  }
  read(loaded_, wanted);
  loaded_ = wanted;
  if (loaded_ == size_) return;
  next_step_ = std::make_unique<Offer>([this, from = loaded_, to = step_end()] { read(from, to); });
}

void LargeFile::load_rest() {
  stays_whole_ = true;
  load_past(size_);
}

void LargeFile::release(std::size_t to) {
  madvise(data_ + released_, to - released_, MADV_DONTNEED);
  // A stale view must never pass for zeros.
  mprotect(data_ + released_, to - released_, PROT_NONE);
  released_ = to;
}

void LargeFile::release_before(std::size_t offset) {
  offset = std::min(offset, loaded_);
  if (offset >= released_ + 2 * kHugePage) release((offset / kHugePage - 1) * kHugePage);
}

void LargeFile::rewind() {
  if (released_ == 0) return;
  if (stays_whole_) {
    read(0, released_);
    released_ = 0;
    return;
  }
  next_step_.reset();
  release(in_whole_steps(loaded_));
  released_ = loaded_ = 0;
  // For the padding.
  mprotect(mapping_, mapped_bytes_, PROT_READ);
  load_past(0);
}

void refuse_shrunk_file() { throw InputError("the file shrank while it was being read"); }

void refuse_errno(std::string_view action) {
  throw InputError(fmt::format("cannot {}: {}", action, std::generic_category().message(errno)));
}

}  // namespace isoproof
