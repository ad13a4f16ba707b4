#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "frontend/formats/text/scanner.h"

namespace isoproof {

// Splits text into rows and cells, with the quotes of RFC 4180. Cells lose the blanks around them.
class Rows {
 public:
  // A space as `separator` stands for any run of blanks.
  Rows(std::string_view text, char separator, std::uint32_t first_line)
      : text_(text), separator_(separator), next_line_(first_line) {}

  // False at the end. Throws CutShort if the text ends inside quotes on their first line.
  bool next();
  void extend_by(std::size_t bytes) { text_ = {text_.data(), text_.size() + bytes}; }

  // Where spaces separate cells, an empty one shows only as a gap. From now on, the cells of a
  // short row go to the columns of this row, if each stands under just one.
  void take_as_ruler();

  const std::vector<std::string_view>& cells() const { return cells_; }
  char separator() const { return separator_; }
  std::uint32_t line() const { return line_; }
  std::size_t offset() const { return at_; }
  // Whether the text ends within this row's line.
  bool lacks_newline() const { return lacks_newline_; }

 private:
  void skip_padding();
  void align_with_ruler();
  std::string_view bare_cell();
  std::string_view quoted_cell();

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  std::uint32_t line_ = 0;
  std::uint32_t next_line_;
  bool lacks_newline_ = false;
  std::vector<std::string_view> cells_;
  KeptText kept_;
  // Of the row at hand, from the start of its line.
  using Extent = std::pair<std::size_t, std::size_t>;
  std::vector<Extent> extents_;
  std::vector<Extent> ruler_;
};

}  // namespace isoproof
