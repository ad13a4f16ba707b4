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
    const std::size_t end = std::min(text.find_first_of(" \n"), text.size());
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

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, 1, ',');
  return digits;
}

std::string counted(std::uint64_t number, std::string_view noun, std::string_view plural) {
  if (number == 1) return fmt::format("1 {}", noun);
  if (plural.empty()) return fmt::format("{} {}s", with_commas(number), noun);
  return fmt::format("{} {}", with_commas(number), plural);
}

std::string joined(std::span<const std::string> items, std::string_view separator) {
  std::string out;
  for (const std::string& item : items) {
    if (&item != items.data()) out += separator;
    out += item;
  }
  return out;
}

}  // namespace isoproof
