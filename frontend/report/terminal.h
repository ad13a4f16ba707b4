// Plain text for people: width, wrapping, colour and numbers.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "evidence/words/wording.h"
#include "support/text.h"

namespace isoproof {

enum class Ink : std::uint8_t { bold, dim, good, bad, unsure };

struct Terminal {
  bool is_interactive = false;
  bool colour = false;
  std::size_t width = 100;

  // What this file descriptor can show. Colour needs a terminal, and NO_COLOR turns it off.
  static Terminal of(int descriptor);

  std::string paint(Ink ink, std::string_view text) const;
};

// Counts characters, and passes over colour codes.
std::size_t display_width(std::string_view text);
std::string padded(std::string_view text, std::size_t width);

// Lines of at most `width`, broken at spaces, each with its newline. The first starts with `label`
// and the others with `indent` spaces.
std::string wrapped(std::string_view text, std::size_t width, std::string_view label = {},
                    std::size_t indent = 0);

// Aligned columns. The first `left_columns` are flush left, and the others flush right. A last
// column that is flush left wraps at `width`.
using Row = std::vector<std::string>;
std::string table(const std::vector<Row>& rows, std::size_t left_columns, std::size_t width);

}  // namespace isoproof
