#pragma once

#include <charconv>
#include <concepts>
#include <iosfwd>
#include <string>
#include <string_view>
#include <utility>

namespace isoproof {

// Gathers small pieces for a stream, which is slow to take them one by one.
class Output {
 public:
  explicit Output(std::ostream& out) : out_(out) {}
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() { flush(); }

  Output& operator<<(std::string_view text) {
    buffer_ += text;
    if (buffer_.size() >= kBufferBytes) flush();
    return *this;
  }
  Output& operator<<(char c) { return *this << std::string_view(&c, 1); }
  template <std::integral Number>
  Output& operator<<(Number number) {
    char digits[24];
    return *this << std::string_view(digits, std::to_chars(digits, std::end(digits), number).ptr);
  }

 private:
  static constexpr std::size_t kBufferBytes = std::size_t{1} << 16;

  void flush();

  std::ostream& out_;
  std::string buffer_;
};

// Nothing the first time that it is called, and its text from then on.
class Separator {
 public:
  explicit Separator(std::string_view text) : text_(text) {}
  std::string_view operator()() { return std::exchange(next_, text_); }

 private:
  std::string_view text_;
  std::string_view next_;
};

}  // namespace isoproof
