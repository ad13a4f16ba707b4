#include "support/json_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "support/text.h"

namespace isoproof {
namespace {

bool needs_no_escape(char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; }

}  // namespace

JsonWriter& JsonWriter::key(std::string_view name) {
  string(name);
  punctuate(':');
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

void JsonWriter::fixed(double number, int decimals) {
  raw(fmt::format("{:.{}f}", number, decimals));
}

void JsonWriter::raw(std::string_view json) {
  start_value();
  buffer_ += json;
}

void JsonWriter::break_line(std::size_t indent) {
  if (needs_comma_) buffer_ += ',';
  buffer_ += '\n';
  buffer_.append(indent, ' ');
  needs_comma_ = false;
}

void JsonWriter::end_line() {
  end_buffered_line();
  flush();
}

void JsonWriter::end_buffered_line() {
  buffer_ += '\n';
  needs_comma_ = false;
}

void JsonWriter::flush() {
  if (out_ == nullptr) return;
  out_->write(buffer_.data(), static_cast<std::streamsize>(buffer_.size()));
  buffer_.clear();
}

}  // namespace isoproof
