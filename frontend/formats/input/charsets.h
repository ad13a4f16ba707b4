// Text as editors and other systems save it, turned into UTF-8 with newlines.
#pragma once

#include <string>
#include <string_view>

#include "frontend/formats/input/bytes.h"
#include "support/text.h"

namespace isoproof {

// Drops a byte-order mark, recodes UTF-16 and UTF-32, and turns lone carriage returns into
// newlines. The result lies in `bytes`, which are replaced only if the text had to change. A last
// character that is cut in two is dropped, for the parser to find its line unfinished.
std::string_view decode_text(Bytes& bytes, const Deadline& deadline);

bool is_utf8(std::string_view text);

constexpr bool is_surrogate(char32_t code) { return code >= 0xd800 && code < 0xe000; }

// The character that two UTF-16 units stand for, or a surrogate if they are not a pair.
constexpr char32_t join_surrogates(char32_t high, char32_t low) {
  if (high >= 0xdc00 || low < 0xdc00 || !is_surrogate(low)) return high;
  return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

}  // namespace isoproof
