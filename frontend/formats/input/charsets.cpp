#include "frontend/formats/input/charsets.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "frontend/formats/reader.h"

namespace isoproof {
namespace {

constexpr char32_t kByteOrderMark = 0xfeff;
constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

struct WideEncoding {
  std::size_t width;
  bool big_endian;

  char32_t unit(std::string_view bytes, std::size_t at) const {
    char32_t code = 0;
    for (std::size_t i = 0; i < width; ++i) {
      code = code << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return code;
  }

  // Every format starts with ASCII, which shows the encoding even without a mark.
  bool fits(std::string_view bytes) const {
    if (bytes.size() >= width && unit(bytes, 0) == kByteOrderMark) return true;
    const auto is_ascii = [](char32_t code) { return code >= '\t' && code < 0x7f; };
    return bytes.size() >= 2 * width && is_ascii(unit(bytes, 0)) && is_ascii(unit(bytes, width));
  }
};

constexpr std::array<WideEncoding, 4> kWideEncodings{
    {{4, false}, {4, true}, {2, false}, {2, true}}};

Bytes recode(std::string_view wide, WideEncoding encoding, const Deadline& deadline) {
  Bytes result;
  std::string piece;
  const std::size_t width = encoding.width;
  for (std::size_t at = 0; at + width <= wide.size(); at += width) {
    char32_t code = encoding.unit(wide, at);
    if (is_surrogate(code) && width == 2) {
      if (at + 2 * width > wide.size()) break;
      at += width;
      code = join_surrogates(code, encoding.unit(wide, at));
    }
    if (is_surrogate(code) || code > 0x10ffff) {
      refuse_byte(at, fmt::format("the file starts as UTF-{}, but this is not", 8 * width));
    }
    append_utf8(piece, code);
    if (piece.size() >= kHeadBytes) {
      deadline.check();
      result.append(piece);
      piece.clear();
    }
  }
  result.append(piece);
  return result;
}

bool ends_lines_with_returns(std::string_view text) {
  const std::string_view head = text.substr(0, kHeadBytes);
  return head.find('\n') == std::string_view::npos &&
         head.find('\r') < std::min(head.size(), kHeadBytes - 1);
}

Bytes with_newlines(std::string_view text) {
  Bytes result;
  std::ranges::replace_copy(text, result.room(text.size()).begin(), '\r', '\n');
  result.keep(text.size());
  return result;
}

}  // namespace

std::string_view decode_text(Bytes& bytes, const Deadline& deadline) {
  const auto wide = std::ranges::find_if(
      kWideEncodings, [&](WideEncoding encoding) { return encoding.fits(bytes.view()); });
  if (wide != kWideEncodings.end()) bytes = recode(bytes.view(), *wide, deadline);
  if (ends_lines_with_returns(bytes.view())) bytes = with_newlines(bytes.view());
  std::string_view text = bytes.view();
  while (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  return text;
}

bool is_utf8(std::string_view text) {
  // By the length of the sequence. A character has only its shortest one.
  constexpr std::array<char32_t, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at++]);
    const std::size_t length = std::countl_one(lead);
    if (length == 0) continue;
    if (length == 1 || length > 4 || length - 1 > text.size() - at) return false;
    char32_t code = lead & (0x7f >> length);
    for (const std::size_t end = at + length - 1; at < end; ++at) {
      if ((text[at] & 0xc0) != 0x80) return false;
      code = code << 6 | (text[at] & 0x3f);
    }
    if (code < kLeast[length] || code > 0x10ffff || is_surrogate(code)) return false;
  }
  return true;
}

}  // namespace isoproof
