// Getting an input's bytes into memory, within the limits and the deadline.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "frontend/formats/formats.h"
#include "frontend/formats/input/large_file.h"

namespace isoproof {

// Bytes on the heap, or those of a large file. kPadding readable bytes follow them.
class Bytes {
 public:
  Bytes() = default;
  explicit Bytes(std::string_view content) { append(content); }
  explicit Bytes(std::unique_ptr<LargeFile> file) : file_(std::move(file)) {}

  std::string_view view() const {
    return file_ ? file_->loaded() : std::string_view(data_ ? data_.get() : "", size_);
  }
  std::size_t size() const { return view().size(); }
  // Null for the heap.
  LargeFile* file() const { return file_.get(); }

  // Room for `count` more bytes, of which keep() then keeps the first few. Not for a large file.
  std::span<char> room(std::size_t count);
  void keep(std::size_t count);
  void append(std::string_view more);

 private:
  struct Free {
    void operator()(char* data) const { std::free(data); }
  };

  std::unique_ptr<char, Free> data_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  std::unique_ptr<LargeFile> file_;
};

// Sees the start of a long stream, and throws if there is no point in taking the rest.
using HeadCheck = std::function<void(std::string_view head)>;

// Runs `check` if `bytes` have just grown from `earlier_size` to more than a head.
void check_head_once(const Bytes& bytes, std::size_t earlier_size, const HeadCheck& check);

using FrontTest = bool(std::string_view front, const ReadOptions& options);

// A file, a pipe, or standard input for "-". Of a large file, only the front if that `is_enough`.
Bytes load_bytes(const std::string& path, const ReadOptions& options, const HeadCheck& check = {},
                 FrontTest* is_enough = nullptr);

// The first bytes of a regular file; none if it cannot be read.
std::string file_head(const std::string& path, std::size_t count);

// Throws InputError if `size` is above options.max_bytes.
void check_size(std::size_t size, const ReadOptions& options);

}  // namespace isoproof
