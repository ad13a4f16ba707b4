// Getting an input's bytes into memory, within the limits and the deadline.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "frontend/formats/formats.h"

namespace isoproof {

class OpenFile;

// Bytes on the heap, or a copy of a large file that can be given up from the front. kPadding
// readable bytes follow them. No file is mapped, since it would raise SIGBUS if it shrank.
class Bytes {
 public:
  Bytes() = default;
  explicit Bytes(std::string_view content) { append(content); }
  // The first `size` bytes of the file. Throws InputError if it no longer has so many.
  Bytes(std::shared_ptr<const OpenFile> file, std::size_t size, const Deadline& deadline);

  std::string_view view() const { return {data_ ? data_.get() : "", size_}; }
  std::size_t size() const { return size_; }

  // Room for `count` more bytes, of which keep() then keeps the first few. Not for a large file.
  std::span<char> room(std::size_t count);
  void keep(std::size_t count);
  void append(std::string_view more);

  // Frees a large file's bytes, up to a good way before `offset`. Nothing may touch them then.
  void release_before(std::size_t offset);
  // Reads those again. Throws InputError if the file no longer has them.
  void restore(const Deadline& deadline);

 private:
  struct Free {
    // Zero for the heap.
    std::size_t mapped_bytes;
    void operator()(char* data) const;
  };

  void read_front(std::size_t count, const Deadline& deadline);

  std::unique_ptr<char, Free> data_{nullptr, Free{0}};
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  std::shared_ptr<const OpenFile> file_;
  std::size_t released_ = 0;
};

// Sees the start of a long stream, and throws if there is no point in taking the rest.
using HeadCheck = std::function<void(std::string_view head)>;

// Runs `check` if `bytes` have just grown from `earlier_size` to more than a head.
void check_head_once(const Bytes& bytes, std::size_t earlier_size, const HeadCheck& check);

// A file, a pipe, or standard input for "-".
Bytes load_bytes(const std::string& path, const ReadOptions& options, const HeadCheck& check = {});

// The first bytes of a regular file; none if it cannot be read.
std::string file_head(const std::string& path, std::size_t count);

// Throws InputError if `size` is above options.max_bytes.
void check_size(std::size_t size, const ReadOptions& options);

}  // namespace isoproof
