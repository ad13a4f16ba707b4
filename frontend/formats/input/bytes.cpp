#include "frontend/formats/input/bytes.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "frontend/formats/reader.h"
#include "support/errors.h"

namespace isoproof {
namespace {

// A smaller file is not worth freeing in steps.
constexpr std::size_t kSmallestLargeFile = std::size_t{1} << 22;
constexpr std::size_t kCheckedHeadBytes = 8 * kHeadBytes;
constexpr int kPollMilliseconds = 20;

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

void check_head_once(const Bytes& bytes, std::size_t earlier_size, const HeadCheck& check) {
  if (check && earlier_size < kCheckedHeadBytes && bytes.size() >= kCheckedHeadBytes)
    check(bytes.view());
}

Bytes load_bytes(const std::string& path, const ReadOptions& options, const HeadCheck& check,
                 FrontTest* is_enough) {
  const OpenFile file(path);
  struct stat status {};
  if (file.descriptor() < 0 || fstat(file.descriptor(), &status) != 0) refuse_errno("open it");
  if (!S_ISREG(status.st_mode)) return read_all(file.descriptor(), 0, options, check);

  const auto size = static_cast<std::size_t>(status.st_size);
  check_size(size, options);
  if (size >= kSmallestLargeFile && lseek(file.descriptor(), 0, SEEK_CUR) == 0) {
    Bytes bytes(std::make_unique<LargeFile>(file.descriptor(), size, options.deadline));
    if (check) check(bytes.view().substr(0, kCheckedHeadBytes));
    if (is_enough == nullptr || !is_enough(bytes.view(), options)) bytes.file()->load_rest();
    return bytes;
  }
  Bytes bytes = read_all(file.descriptor(), size, options, {});
  if (fstat(file.descriptor(), &status) == 0 && std::cmp_less(status.st_size, size))
    refuse_shrunk_file();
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
