#include "frontend/report/terminal.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace isoproof {
namespace {

constexpr std::size_t kNarrowest = 40;

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

// A short call such as "r(x, 1)" counts as one word.
std::size_t end_of_word(std::string_view text) {
  constexpr std::size_t kLongestCall = 60;
  const std::size_t end = std::min(text.find_first_of(" \n"), text.size());
  const std::size_t opening = text.substr(0, end).find('(');
  if (opening == 0 || opening == std::string_view::npos) return end;
  const std::size_t closing = text.substr(0, kLongestCall).find_first_of(")\n", opening);
  if (closing == std::string_view::npos) return end;
  return std::min(text.find_first_of(" \n", closing), text.size());
}

}  // namespace

Terminal Terminal::of(int descriptor) {
  Terminal terminal;
  if (isatty(descriptor) == 0 || environment("TERM") == "dumb") return terminal;
  terminal.is_interactive = true;
  terminal.colour = environment("NO_COLOR").empty();
  winsize size{};
  if (ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    terminal.width = std::clamp<std::size_t>(size.ws_col, kNarrowest, terminal.width);
  }
  return terminal;
}

std::string Terminal::paint(Ink ink, std::string_view text) const {
  if (!colour || text.empty()) return std::string(text);
  constexpr std::array<std::string_view, 5> kCodes{"1", "2", "32", "1;31", "33"};
  return fmt::format("\x1b[{}m{}\x1b[0m", kCodes[static_cast<std::size_t>(ink)], text);
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  bool in_code = false;
  for (const char byte : text) {
    const bool continues_character = (byte & 0xc0) == 0x80;
    if (in_code || byte == '\x1b') {
      in_code = byte != 'm';
    } else if (!continues_character) {
      ++width;
    }
  }
  return width;
}

std::string padded(std::string_view text, std::size_t width) {
  return std::string(text).append(width - std::min(width, display_width(text)), ' ');
}

std::string wrapped(std::string_view text, std::size_t width, std::string_view label,
                    std::size_t indent) {
  std::string out(label);
  std::size_t column = display_width(label);
  bool starts_line = true;
  const auto break_line = [&] {
    out.erase(out.find_last_not_of(' ') + 1);
    out.append(1, '\n').append(indent, ' ');
    column = indent;
    starts_line = true;
  };
  while (!text.empty()) {
    const std::size_t end = end_of_word(text);
    const std::size_t word_width = display_width(text.substr(0, end));
    if (!starts_line && column + word_width > width) break_line();
    out.append(text.substr(0, end)).append(1, ' ');
    column += word_width + 1;
    starts_line = false;
    if (end + 1 < text.size() && text[end] == '\n') break_line();
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  out.erase(out.find_last_not_of(' ') + 1);
  return out + '\n';
}

std::string table(const std::vector<Row>& rows, std::size_t left_columns, std::size_t width) {
  std::vector<std::size_t> widths;
  for (const Row& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    // A row that ends early runs on into the other columns.
    const std::size_t aligned = row.size() <= left_columns ? row.size() - 1 : row.size();
    for (std::size_t i = 0; i < aligned; ++i)
      widths[i] = std::max(widths[i], display_width(row[i]));
  }
  std::string out;
  for (const Row& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t gap = widths[i] - std::min(widths[i], display_width(row[i]));
      line.append(i < left_columns ? 2 : 2 + gap, ' ');
      if (i + 1 < row.size()) line.append(row[i]).append(i < left_columns ? gap : 0, ' ');
    }
    const bool wraps = row.size() <= left_columns;
    const std::size_t indent = std::min(display_width(line), width * 2 / 3);
    out += wraps ? wrapped(row.back(), width, line, indent) : line.append(row.back()).append("\n");
  }
  return out;
}

}  // namespace isoproof
