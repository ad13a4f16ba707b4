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

#include "frontend/formats/reader.h"
#include "support/errors.h"

namespace isoproof {
namespace {

// Below this, copying a file costs less than mapping it.
constexpr std::size_t kSmallestMapped = std::size_t{1} << 21;
// A multiple of every page size. Pages this close to the parser may still be in use, and stay.
constexpr std::size_t kReleaseStep = std::size_t{1} << 21;
constexpr int kPollMilliseconds = 20;

[[noreturn]] void refuse_errno(std::string_view action) {
  throw InputError(fmt::format("cannot {}: {}", action, std::generic_category().message(errno)));
}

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

void Bytes::Free::operator()(char* data) const {
  if (mapped_bytes > 0) {
    munmap(data, mapped_bytes);
  } else {
    std::free(data);
  }
}

std::optional<Bytes> Bytes::map(int descriptor, std::size_t size) {
  // The file goes over the front of a longer blank mapping, whose tail is the padding.
  void* place = mmap(nullptr, size + kPadding, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (place == MAP_FAILED) throw std::bad_alloc();
  Bytes bytes;
  bytes.data_ = {static_cast<char*>(place), Free{size + kPadding}};
  bytes.size_ = size;
  if (mmap(place, size, PROT_READ, MAP_PRIVATE | MAP_FIXED, descriptor, 0) == MAP_FAILED) {
    return std::nullopt;
  }
  return bytes;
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
  if (data_.get_deleter().mapped_bytes == 0 || offset < kReleaseStep) return;
  const std::size_t end = (std::min(offset, size_) / kReleaseStep - 1) * kReleaseStep;
  if (end > released_) madvise(data_.get() + released_, end - released_, MADV_DONTNEED);
  released_ = end;
}

void check_head_once(const Bytes& bytes, std::size_t earlier_size, const HeadCheck& check) {
  constexpr std::size_t kEnough = 8 * kHeadBytes;
  if (check && earlier_size < kEnough && bytes.size() >= kEnough) check(bytes.view());
}

Bytes load_bytes(const std::string& path, const ReadOptions& options, const HeadCheck& check) {
  const OpenFile file(path);
  struct stat status {};
  if (file.descriptor() < 0 || fstat(file.descriptor(), &status) != 0) refuse_errno("open it");
  if (!S_ISREG(status.st_mode)) return read_all(file.descriptor(), 0, options, check);

  const auto size = static_cast<std::size_t>(status.st_size);
  check_size(size, options);
  if (size >= kSmallestMapped && lseek(file.descriptor(), 0, SEEK_CUR) == 0) {
    if (std::optional<Bytes> mapped = Bytes::map(file.descriptor(), size)) {
      return std::move(*mapped);
    }
  }
  return read_all(file.descriptor(), size, options, {});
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
