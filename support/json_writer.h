#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

namespace isoproof {

// Streams one line of JSON, and puts in the commas.
class JsonWriter {
 public:
  explicit JsonWriter(std::ostream& out) : out_(&out) {}
  // Keeps all that it is given, for text().
  JsonWriter() = default;
  std::string text() && { return std::move(buffer_); }

  JsonWriter& key(std::string_view name);
  void string(std::string_view text);
  void count(std::uint64_t number) { raw(std::to_string(number)); }
  void seconds(double number);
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

  void end_line();

 private:
  void start_value();
  void open(char bracket);
  void close(char bracket);
  void flush();

  std::ostream* out_ = nullptr;
  std::string buffer_;
  bool needs_comma_ = false;
};

}  // namespace isoproof
