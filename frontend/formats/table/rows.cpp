#include "frontend/formats/table/rows.h"

#include <fmt/core.h>

#include <algorithm>

namespace isoproof {
namespace {

// As many as a spreadsheet has.
constexpr std::size_t kMaxCells = 16384;

}  // namespace

bool Rows::next() {
  if (text_.find_first_not_of(std::string_view("\0\x1a", 2), at_) == std::string_view::npos) {
    return false;
  }
  cells_.clear();
  kept_.clear();
  extents_.clear();
  line_ = next_line_;
  for (const std::size_t line_start = at_;; ++at_) {
    skip_padding();
    const std::size_t start = at_;
    cells_.push_back(trimmed(text_.substr(at_).starts_with('"') ? quoted_cell() : bare_cell()));
    if (separator_ == ' ' && !cells_.back().empty())
      extents_.emplace_back(start - line_start, at_ - line_start);
    if (cells_.size() > kMaxCells || cells_.back().size() > kMaxRecordBytes) {
      refuse_line(line_, fmt::format("the row is past the limit of {} cells of {} bytes", kMaxCells,
                                     kMaxRecordBytes));
    }
    if (at_ == text_.size() || text_[at_] == '\n') break;
  }
  lacks_newline_ = at_ == text_.size();
  at_ += lacks_newline_ ? 0 : 1;
  ++next_line_;
  if (extents_.size() < ruler_.size()) align_with_ruler();
  return true;
}

void Rows::take_as_ruler() { ruler_ = extents_; }

void Rows::align_with_ruler() {
  std::vector<std::string_view> aligned;
  for (std::size_t i = 0; i < extents_.size(); ++i) {
    const auto is_above = [&](const Extent& name) {
      return name.first < extents_[i].second && extents_[i].first < name.second;
    };
    const auto column =
        static_cast<std::size_t>(std::ranges::find_if(ruler_, is_above) - ruler_.begin());
    if (std::ranges::count_if(ruler_, is_above) != 1 || column < aligned.size()) return;
    aligned.resize(column);
    aligned.push_back(cells_[i]);
  }
  if (!lacks_newline_) aligned.resize(ruler_.size());
  if (!aligned.empty()) cells_ = std::move(aligned);
}

void Rows::skip_padding() {
  while (at_ < text_.size() && is_blank(text_[at_]) && (text_[at_] != '\t' || separator_ != '\t')) {
    ++at_;
  }
}

std::string_view Rows::bare_cell() {
  const std::size_t start = at_;
  while (at_ < text_.size() && text_[at_] != separator_ && text_[at_] != '\n') ++at_;
  return text_.substr(start, at_ - start);
}

std::string_view Rows::quoted_cell() {
  const std::size_t start = ++at_;
  bool has_doubled_quotes = false;
  for (; (at_ = text_.find('"', at_)) != std::string_view::npos; at_ += 2) {
    if (!text_.substr(at_).starts_with("\"\"")) break;
    has_doubled_quotes = true;
  }
  const std::string_view cell = text_.substr(start, at_ - start);
  const auto newlines = static_cast<std::uint32_t>(std::ranges::count(cell, '\n'));
  if (at_ == std::string_view::npos) {
    if (newlines == 0) throw CutShort(line_, "the file ends inside quotes");
    refuse_line(next_line_, "a quote opens here and is never closed");
  }
  next_line_ += newlines;
  ++at_;
  if (const std::string_view extra = trimmed(bare_cell()); !extra.empty()) {
    refuse_line(line_, fmt::format("{} follows a cell's closing quote; a quote within a cell is "
                                   "written twice",
                                   excerpt(extra)));
  }
  if (!has_doubled_quotes) return cell;
  std::string& undoubled = kept_.emplace_back();
  for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) undoubled += cell[i];
  return undoubled;
}

}  // namespace isoproof
