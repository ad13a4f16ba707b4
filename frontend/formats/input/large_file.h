#pragma once

#include <cstddef>
#include <memory>
#include <string_view>

#include "support/deadline.h"
#include "support/thread_pool.h"

namespace isoproof {

// A copy of a file at one address, which is made just ahead of its reader and freed behind it. The
// file is not mapped, since that raises SIGBUS if it shrinks. Here, that is an InputError.
class LargeFile {
 public:
  // Loads the front. The descriptor may be closed afterwards.
  LargeFile(int descriptor, std::size_t size, const Deadline& deadline);
  LargeFile(const LargeFile&) = delete;
  LargeFile& operator=(const LargeFile&) = delete;
  ~LargeFile();

  // From the start of the file, and with kPadding readable bytes after it.
  std::string_view loaded() const { return {data_, loaded_}; }
  std::size_t size() const { return size_; }

  // Loads a few megabytes beyond `offset`.
  void load_past(std::size_t offset);
  void load_rest();
  // Frees the bytes up to a good way before `offset`. Nothing may touch them then.
  void release_before(std::size_t offset);
  // Brings back the front, or after load_rest() the whole.
  void rewind();

 private:
  explicit LargeFile(const Deadline& deadline) : deadline_(deadline) {}

  void read(std::size_t from, std::size_t to) const;
  void release(std::size_t to);

  const Deadline deadline_;
  int descriptor_ = -1;
  std::size_t size_ = 0;
  void* mapping_ = nullptr;
  std::size_t mapped_bytes_ = 0;
  char* data_ = nullptr;
  std::size_t released_ = 0;
  std::size_t loaded_ = 0;
  bool stays_whole_ = false;
  // Reads the step after those that are loaded.
  std::unique_ptr<Offer> next_step_;
};

[[noreturn]] void refuse_shrunk_file();
// As in "cannot open it: Permission denied".
[[noreturn]] void refuse_errno(std::string_view action);

}  // namespace isoproof
