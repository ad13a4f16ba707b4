#pragma once

#include <charconv>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

namespace isoproof {

// Streams lines of JSON, and puts in the commas.
class JsonWriter {
 public:
  // Whether a space follows each comma and colon.
  enum class Style : std::uint8_t { spaced, compact };

  explicit JsonWriter(std::ostream& out, Style style = Style::spaced) : out_(&out), style_(style) {}
  // Keeps all that it is given, for text().
  JsonWriter() = default;
  std::string text() && { return std::move(buffer_); }

  JsonWriter& key(std::string_view name);
  void string(std::string_view text);
  void count(std::uint64_t number) { digits(number); }
  void integer(std::int64_t number) { digits(number); }
  void fixed(double number, int decimals);
  void seconds(double number) { fixed(number, 6); }
  void boolean(bool value) { raw(value ? "true" : "false"); }
  void null() { raw("null"); }
  // A value, or some fields, in JSON already.
  void raw(std::string_view json);

  // `fill()` writes the members.
  template <typename Fill>
  void object(const Fill& fill) {
    open('{');
    fill();
    close('}');
  }

  template <typename Fill>
  void array(const Fill& fill) {
    open('[');
    fill();
    close(']');
  }

  // `write(item)` writes one element, or none.
  template <typename Items, typename Write>
  void array(const Items& items, const Write& write) {
    open('[');
    for (const auto& item : items) write(item);
    close(']');
  }

  template <typename Items>
  void strings(const Items& items) {
    array(items, [this](std::string_view text) { string(text); });
  }

  // Puts the next member on a line of its own. One must follow.
  void break_line(std::size_t indent);
  // Ends a line and hands it to the stream.
  void end_line();
  // Ends one of many lines, which a stream is slow to take one by one. flush() after the last.
  void end_buffered_line();
  void flush();

 private:
  static constexpr std::size_t kBufferBytes = std::size_t{1} << 16;

  template <typename Number>
  void digits(Number number) {
    start_value();
    char text[20];
    buffer_.append(text, std::to_chars(text, std::end(text), number).ptr - text);
  }
  void punctuate(char mark) {
    buffer_ += mark;
    if (style_ == Style::spaced) buffer_ += ' ';
  }
  void start_value() {
    if (buffer_.size() >= kBufferBytes) flush();
    if (needs_comma_) punctuate(',');
    needs_comma_ = true;
  }
  void open(char bracket) {
    start_value();
    buffer_ += bracket;
    needs_comma_ = false;
  }
  void close(char bracket) {
    buffer_ += bracket;
    needs_comma_ = true;
  }

  std::ostream* out_ = nullptr;
  Style style_ = Style::spaced;
  std::string buffer_;
  bool needs_comma_ = false;
};

}  // namespace isoproof
