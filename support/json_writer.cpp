#include "support/json_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::size_t kBufferBytes = std::size_t{1} << 16;

bool needs_no_escape(char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; }

}  // namespace

JsonWriter& JsonWriter::key(std::string_view name) {
  string(name);
  buffer_ += ": ";
  needs_comma_ = false;
  return *this;
}

void JsonWriter::string(std::string_view text) {
  start_value();
  if (std::ranges::all_of(text, needs_no_escape)) {
    buffer_ += '"';
    buffer_ += text;
    buffer_ += '"';
  } else {
    buffer_ += json_string(text);
  }
}

void JsonWriter::seconds(double number) { raw(fmt::format("{:.6f}", number)); }

void JsonWriter::raw(std::string_view json) {
  start_value();
  buffer_ += json;
}

void JsonWriter::end_line() {
  buffer_ += '\n';
  needs_comma_ = false;
  flush();
}

void JsonWriter::start_value() {
  if (buffer_.size() >= kBufferBytes) flush();
  if (needs_comma_) buffer_ += ", ";
  needs_comma_ = true;
}

void JsonWriter::open(char bracket) {
  start_value();
  buffer_ += bracket;
  needs_comma_ = false;
}

void JsonWriter::close(char bracket) {
  buffer_ += bracket;
  needs_comma_ = true;
}

void JsonWriter::flush() {
  if (out_ == nullptr) return;
  out_->write(buffer_.data(), static_cast<std::streamsize>(buffer_.size()));
  buffer_.clear();
}

}  // namespace isoproof
