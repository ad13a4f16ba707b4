#include "frontend/picture/markup.h"

#include <fmt/core.h>

#include <cmath>

#include "support/text.h"

namespace isoproof::picture {
namespace {

bool continues_character(char byte) { return (byte & 0xc0) == 0x80; }

// From U+3000 on, most characters are ideographs or emoji, which are twice as wide.
std::size_t columns_begun_by(char byte) {
  if (continues_character(byte)) return 0;
  return static_cast<unsigned char>(byte) >= 0xe3 ? 2 : 1;
}

}  // namespace

std::string escaped(std::string_view text) {
  constexpr std::string_view kSpecial = "&<>\"'";
  std::string out;
  for (const char c : printable(text)) {
    if (kSpecial.find(c) == std::string_view::npos) {
      out += c;
    } else {
      out += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return out;
}

std::size_t columns_of(std::string_view text) {
  std::size_t columns = 0;
  for (const char byte : text) columns += columns_begun_by(byte);
  return columns;
}

std::string clipped(std::string_view text, std::size_t columns) {
  std::string whole = printable(text);
  const std::size_t total = columns_of(whole);
  if (total <= columns) return whole;
  const std::size_t half = (columns - 1) / 2;
  std::string head;
  std::string tail;
  std::size_t start = 0;
  std::size_t end = 0;
  for (const char byte : whole) {
    if (!continues_character(byte)) start = end;
    end += columns_begun_by(byte);
    if (end <= half) head += byte;
    if (total - start <= half) tail += byte;
  }
  return head + "…" + tail;
}

Attribute::Attribute(std::string_view attribute, double number)
    : name(attribute), value(fmt::format("{}", std::round(number * 10) / 10)) {}

Markup& Markup::open(const char* tag, Attributes attributes) {
  out_ += fmt::format("<{}", tag);
  for (const auto& [name, value] : attributes) {
    if (!value.empty()) out_ += fmt::format(" {}=\"{}\"", name, escaped(value));
  }
  out_ += '>';
  open_.push_back(tag);
  return *this;
}

Markup& Markup::close() {
  out_ += fmt::format("</{}>", open_.back());
  open_.pop_back();
  return *this;
}

Markup& Markup::text(std::string_view content) {
  out_ += escaped(content);
  return *this;
}

Markup& Markup::element(const char* tag, Attributes attributes, std::string_view content) {
  return open(tag, attributes).text(content).close();
}

}  // namespace isoproof::picture
