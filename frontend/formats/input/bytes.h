// Getting an input's bytes into memory, within the limits and the deadline.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "frontend/formats/formats.h"

namespace isoproof {

// Bytes on the heap, or a file mapped into memory. kPadding readable bytes follow them.
class Bytes {
 public:
  Bytes() = default;
  explicit Bytes(std::string_view content) { append(content); }
  // Nothing where the file system cannot map files.
  static std::optional<Bytes> map(int descriptor, std::size_t size);

  std::string_view view() const { return {data_ ? data_.get() : "", size_}; }
  std::size_t size() const { return size_; }

  // Room for `count` more bytes, of which keep() then keeps the first few. Not for a mapped file.
  std::span<char> room(std::size_t count);
  void keep(std::size_t count);
  void append(std::string_view more);

  // Lets a mapped file's pages before `offset` leave memory.
  void release_before(std::size_t offset);

 private:
  struct Free {
    // Zero for the heap.
    std::size_t mapped_bytes;
    void operator()(char* data) const;
  };

  std::unique_ptr<char, Free> data_{nullptr, Free{0}};
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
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
