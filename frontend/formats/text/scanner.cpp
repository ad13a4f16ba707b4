#include "frontend/formats/text/scanner.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "frontend/formats/input/charsets.h"
#include "frontend/formats/reader.h"

namespace isoproof {
namespace {

// Past this, a float may be another integer that was rounded.
constexpr std::size_t kExactFloatDigits = 15;

template <typename Number>
bool parse_whole(std::string_view text, Number& number, int base = 10) {
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number, base);
  return error == std::errc{} && end == text.data() + text.size();
}

// A crash can leave the end of a file filled with zeros.
bool is_filler(char c) { return is_blank(c) || c == '\n' || c == '\0'; }

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
  for (std::size_t size = 0; size != text.size();) {
    size = text.size();
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    if (text.starts_with(kNoBreakSpace)) text.remove_prefix(kNoBreakSpace.size());
    if (text.ends_with(kNoBreakSpace)) text.remove_suffix(kNoBreakSpace.size());
  }
  return text;
}

std::optional<Datum> parse_numeral(std::string_view text) {
  if ((text.size() > 1 && text[0] == '0') || text.starts_with("-0")) return std::nullopt;
  if (text.starts_with('-')) {
    std::int64_t number = 0;
    return parse_whole(text, number) ? std::optional(Datum::of(number)) : std::nullopt;
  }
  std::uint64_t number = 0;
  return parse_whole(text, number) ? std::optional(Datum::of_unsigned(number)) : std::nullopt;
}

std::optional<Datum> parse_plain_integer(std::string_view text) {
  if (const std::size_t point = text.find('.'); point != std::string_view::npos) {
    // Three zeros could also be a group of thousands.
    const std::string_view fraction = text.substr(point + 1);
    if (point > kExactFloatDigits || (fraction != "0" && fraction != "00")) return std::nullopt;
    text = text.substr(0, point);
  }
  return parse_numeral(text);
}

bool is_huge_integer(std::string_view text) {
  constexpr std::size_t kFewestDigits = 19;
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  return digits.size() >= kFewestDigits && digits[0] != '0' &&
         std::ranges::all_of(digits, is_digit) && !parse_numeral(text);
}

void require_utf8(std::string_view text, std::uint32_t line) {
  if (is_utf8(text)) return;
  refuse_line(line, fmt::format("{} is not UTF-8; if the file has a legacy encoding, convert it "
                                "first, as in: iconv -f cp1252 -t utf-8",
                                excerpt(text)));
}

bool Scanner::skip_to_content() {
  for (skip_space(); !at_end(); skip_space()) {
    if (*at_ == '#' || rest().starts_with("//")) {
      take_while([](char c) { return c != '\n'; });
    } else if (!take("\xef\xbb\xbf") && !take('\x1a')) {
      // Neither the mark of a file that was joined on, nor the end-of-file byte of DOS.
      return true;
    }
  }
  return false;
}

std::string_view Scanner::number_token() {
  return take_while([](char c) { return is_in_number(c); });
}

Datum Scanner::long_integer(std::string_view what) {
  if (!is_digit(peek()) && peek() != '-') expected(what);
  const std::string_view token = number_token();
  if (const std::optional<Datum> number = parse_plain_integer(token)) return *number;
  if (is_cut()) expected("the rest of the record");
  const bool whole = token.size() > 1 && std::ranges::all_of(token.substr(1), is_digit);
  refuse(fmt::format("expected {}, but {} {}", what, excerpt(token),
                     whole ? "does not fit in 64 bits" : "is not an exact integer"));
}

std::string_view Scanner::unusual_string(const char* start, KeptText& kept,
                                         bool (*is_verbatim)(char)) {
  at_ = start;
  std::string_view text = take_while(is_verbatim);
  if (peek() == '\\') {
    std::string& unescaped = kept.emplace_back(text);
    while (take('\\')) {
      unescape(unescaped);
      unescaped += take_while(is_verbatim);
    }
    text = unescaped;
  }
  if (!take('"')) expected("the quote that ends the string");
  require_utf8(text, line_);
  return text;
}

void Scanner::unescape(std::string& out) {
  constexpr std::string_view kLetters = "\"\\/bfnrt";
  constexpr std::string_view kMeanings = "\"\\/\b\f\n\r\t";
  if (const std::size_t which = kLetters.find(peek()); which != std::string_view::npos) {
    out += kMeanings[which];
    skip();
    return;
  }
  char32_t code = hex_unit();
  if (is_surrogate(code) && take('\\')) code = join_surrogates(code, hex_unit());
  if (is_surrogate(code)) expected("the other half of a \\u surrogate pair");
  append_utf8(out, code);
}

char32_t Scanner::hex_unit() {
  std::uint16_t unit = 0;
  if (peek() != 'u' || rest().size() < 5 || !parse_whole(rest().substr(1, 4), unit, 16)) {
    expected(R"(an escape such as \\, \n or \u00e9)");
  }
  skip(5);
  return unit;
}

bool Scanner::is_cut() const {
  Scanner ahead = *this;
  if (at_ != record_ && at_[-1] != '\n') {
    ahead.take_while([](char c) { return is_letter(c) || is_digit(c); });
  }
  return std::ranges::all_of(ahead.rest(), is_filler);
}

void Scanner::refuse(std::string_view cause) const {
  if (line_ == record_line_) refuse_line(line_, cause);
  refuse_line(record_line_, fmt::format("{} (on line {})", cause, line_));
}

void Scanner::expected(std::string_view what) const {
  const std::string_view found = trimmed(rest().substr(0, rest().find('\n')));
  const std::string cause = fmt::format("expected {}, but found {}", what,
                                        found.empty() ? "the end of the line" : excerpt(found));
  if (is_cut()) throw CutShort(record_line_, fmt::format("line {}: {}", record_line_, cause));
  refuse(cause);
}

void refuse_record_size(const Scanner& in) {
  in.refuse(fmt::format("this record is longer than the limit of {} bytes", kMaxRecordBytes));
}

}  // namespace isoproof
