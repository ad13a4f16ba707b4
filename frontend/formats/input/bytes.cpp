#include "frontend/formats/input/bytes.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <system_error>
#include <utility>

#include "frontend/formats/reader.h"
#include "support/errors.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

// A large file is read and released in steps of this size.
constexpr std::size_t kHugePage = std::size_t{1} << 21;
constexpr std::size_t kSmallestLargeFile = 2 * kHugePage;
// More would only wait for the memory.
constexpr std::size_t kMostCopiers = 4;
constexpr std::size_t kCheckedHeadBytes = 8 * kHeadBytes;
constexpr int kPollMilliseconds = 20;

[[noreturn]] void refuse_errno(std::string_view action) {
  throw InputError(fmt::format("cannot {}: {}", action, std::generic_category().message(errno)));
}

[[noreturn]] void refuse_shrunk() { throw InputError("the file shrank while it was being read"); }

void read_exactly(int descriptor, std::size_t offset, std::span<char> into) {
  while (!into.empty()) {
    const ssize_t count = pread(descriptor, into.data(), into.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) refuse_errno("read it");
    if (count == 0) refuse_shrunk();
    offset += count;
    into = into.subspan(count);
  }
}

void await_data(int descriptor, const Deadline& deadline) {
  pollfd request{descriptor, POLLIN, 0};
  do {
    deadline.check();
  } while (poll(&request, 1, kPollMilliseconds) <= 0);
}

Bytes read_all(int descriptor, std::size_t expected_size, const ReadOptions& options,
               const HeadCheck& check) {
  Bytes bytes;
  for (std::size_t step = expected_size + kHeadBytes;; step = kHeadBytes) {
    await_data(descriptor, options.deadline);
    const std::size_t earlier_size = bytes.size();
    const ssize_t count = read(descriptor, bytes.room(step).data(), step);
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
    if (count < 0) refuse_errno("read it");
    bytes.keep(count);
    if (count == 0) return bytes;
    check_size(bytes.size(), options);
    check_head_once(bytes, earlier_size, check);
  }
}

}  // namespace

class OpenFile {
 public:
  // Without O_NONBLOCK, opening a pipe that has no writer would outlast any deadline.
  explicit OpenFile(const std::string& path)
      : owned_(path != "-"),
        descriptor_(owned_ ? open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK) : STDIN_FILENO) {
  }
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() {
    if (owned_ && descriptor_ >= 0) close(descriptor_);
  }
  int descriptor() const { return descriptor_; }

 private:
  bool owned_;
  int descriptor_;
};

void Bytes::Free::operator()(char* data) const {
  if (mapped_bytes > 0) {
    munmap(data, mapped_bytes);
  } else {
    std::free(data);
  }
}

Bytes::Bytes(std::shared_ptr<const OpenFile> file, std::size_t size, const Deadline& deadline)
    : size_(size), file_(std::move(file)) {
  const std::size_t length = ((size + kPadding) / kHugePage + 1) * kHugePage;
  void* place = mmap(nullptr, length, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (place == MAP_FAILED) throw std::bad_alloc();
  data_ = {static_cast<char*>(place), Free{length}};
  read_front(length, deadline);
}

void Bytes::read_front(std::size_t count, const Deadline& deadline) {
  if (mprotect(data_.get(), count, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
  madvise(data_.get(), count, MADV_HUGEPAGE);
  for_each_until(count / kHugePage, kMostCopiers, [&](std::size_t step) {
    deadline.check();
    const std::size_t offset = std::min(step * kHugePage, size_);
    read_exactly(file_->descriptor(), offset,
                 {data_.get() + offset, std::min(kHugePage, size_ - offset)});
    return true;
  });
}

std::span<char> Bytes::room(std::size_t count) {
  if (size_ + count + kPadding > capacity_) {
    // realloc moves a large block's pages without copying them.
    const std::size_t capacity = size_ + size_ / 4 + count + kPadding;
    char* const smaller = data_.release();
    char* const larger = static_cast<char*>(std::realloc(smaller, capacity));
    data_.reset(larger != nullptr ? larger : smaller);
    if (larger == nullptr) throw std::bad_alloc();
    capacity_ = capacity;
  }
  return {data_.get() + size_, count};
}

void Bytes::keep(std::size_t count) {
  size_ += count;
  std::memset(data_.get() + size_, 0, kPadding);
}

void Bytes::append(std::string_view more) {
  std::ranges::copy(more, room(more.size()).begin());
  keep(more.size());
}

void Bytes::release_before(std::size_t offset) {
  if (!file_ || std::min(offset, size_) < released_ + 2 * kHugePage) return;
  const std::size_t end = (std::min(offset, size_) / kHugePage - 1) * kHugePage;
  madvise(data_.get() + released_, end - released_, MADV_DONTNEED);
  // They stop counting against a memory cap, and a stale view can never pass for zeros.
  mprotect(data_.get() + released_, end - released_, PROT_NONE);
  released_ = end;
}

void Bytes::restore(const Deadline& deadline) {
  if (released_ > 0) read_front(released_, deadline);
  released_ = 0;
}

void check_head_once(const Bytes& bytes, std::size_t earlier_size, const HeadCheck& check) {
  if (check && earlier_size < kCheckedHeadBytes && bytes.size() >= kCheckedHeadBytes)
    check(bytes.view());
}

Bytes load_bytes(const std::string& path, const ReadOptions& options, const HeadCheck& check) {
  const auto file = std::make_shared<const OpenFile>(path);
  const int descriptor = file->descriptor();
  struct stat status {};
  if (descriptor < 0 || fstat(descriptor, &status) != 0) refuse_errno("open it");
  if (!S_ISREG(status.st_mode)) return read_all(descriptor, 0, options, check);

  const auto size = static_cast<std::size_t>(status.st_size);
  check_size(size, options);
  if (size >= kSmallestLargeFile && lseek(descriptor, 0, SEEK_CUR) == 0) {
    if (check) {
      std::string head(kCheckedHeadBytes, '\0');
      read_exactly(descriptor, 0, head);
      check(head);
    }
    return {file, size, options.deadline};
  }
  Bytes bytes = read_all(descriptor, size, options, {});
  if (fstat(descriptor, &status) == 0 && std::cmp_less(status.st_size, size)) refuse_shrunk();
  return bytes;
}

std::string file_head(const std::string& path, std::size_t count) {
  const OpenFile file(path);
  std::string head(count, '\0');
  head.resize(std::max<ssize_t>(0, read(file.descriptor(), head.data(), count)));
  return head;
}

void check_size(std::size_t size, const ReadOptions& options) {
  if (size <= options.max_bytes) return;
  throw InputError(fmt::format(
      "the input is larger than the limit of {} bytes; --max-input-size raises the limit",
      options.max_bytes));
}

}  // namespace isoproof
