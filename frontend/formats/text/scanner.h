// The tokens that the text formats share, and errors that say where.
#pragma once

#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/formats/reader.h"
#include "frontend/formats/text/digits.h"
#include "frontend/formats/text/json_value.h"
#include "model/datum.h"
#include "support/errors.h"

namespace isoproof {

// The text ends inside the record that starts on `line`.
class CutShort : public InputError {
 public:
  CutShort(std::uint32_t record_line, const std::string& message)
      : InputError(message), line(record_line) {}
  std::string place() const { return "line " + std::to_string(line); }
  std::uint32_t line;
};

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
constexpr bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }
constexpr bool is_in_number(char c) {
  return is_digit(c) || c == '-' || c == '+' || c == '.' || (c | 0x20) == 'e';
}
constexpr bool is_verbatim_in_strict_string(char c) {
  return static_cast<unsigned char>(c) >= ' ' && c != '"' && c != '\\';
}
// Printable ASCII that stands for itself between double quotes.
constexpr bool is_plain_in_string(char c) {
  return static_cast<signed char>(c) >= ' ' && c != '"' && c != '\\';
}

std::string_view trimmed(std::string_view text);

// The 64-bit integer, signed or unsigned, that prints as exactly this text.
std::optional<Datum> parse_numeral(std::string_view text);
// The same, but ".0" may follow, as in exports that went through floating point.
std::optional<Datum> parse_plain_integer(std::string_view text);

// Whether it is how an integer prints that does not fit in 64 bits.
bool is_huge_integer(std::string_view text);

// Throws an InputError for `line` unless `text` is valid UTF-8.
void require_utf8(std::string_view text, std::uint32_t line);

class Scanner {
 public:
  explicit Scanner(std::string_view text, std::uint32_t line = 1)
      : begin_(text.data()), at_(begin_), end_(begin_ + text.size()), line_(line) {
    start_record();
  }

  bool at_end() const { return at_ == end_; }
  bool at_line_end() const { return at_end() || *at_ == '\n'; }
  // A zero byte at the end.
  char peek() const { return at_end() ? '\0' : *at_; }
  std::string_view rest() const { return {at_, end_}; }
  std::size_t offset() const { return at_ - begin_; }
  std::uint32_t line() const { return line_; }

  void extend_by(std::size_t bytes) { end_ += bytes; }

  // Steps over bytes that hold no newline.
  void skip(std::size_t count = 1) { at_ += count; }
  // The same for bytes that hold so many newlines.
  void skip_lines(std::size_t count, std::uint32_t newlines) {
    at_ += count;
    line_ += newlines;
  }
  bool take(char c) {
    if (peek() != c) return false;
    ++at_;
    return true;
  }
  template <std::size_t kSize>
  [[gnu::always_inline]] bool take(const char (&word)[kSize]) {  // NOLINT(*-avoid-c-arrays)
    if (rest().size() < kSize - 1 || std::memcmp(at_, word, kSize - 1) != 0) return false;
    skip(kSize - 1);
    return true;
  }
  bool take(std::string_view word) {
    if (!rest().starts_with(word)) return false;
    skip(word.size());
    return true;
  }
  template <typename Predicate>
  std::string_view take_while(const Predicate& belongs) {
    const char* const start = at_;
    const char* at = start;
    while (at != end_ && belongs(*at)) ++at;
    at_ = at;
    return {start, at};
  }

  // Within the line.
  void skip_blanks() { take_while(is_blank); }
  // Across lines.
  [[gnu::always_inline]] void skip_space() {
    const char* at = at_;
    for (; at != end_ && *at <= ' '; ++at) {
      if (*at == '\n') {
        ++line_;
      } else if (!is_blank(*at)) {
        break;
      }
    }
    at_ = at;
  }
  // Also skips comments, from # or // to the end of the line. False if nothing else is left.
  bool skip_to_content();

  // Takes the digits here, with their sign, if they are an integer of at most 18 digits.
  [[gnu::always_inline]] std::optional<std::int64_t> short_integer() {
    const bool negative = peek() == '-';
    const char* const first = at_ + (negative ? 1 : 0);
    const auto [number, count] = digits_at(first, end_);
    if (count == 0 || count > kShortDigits || goes_on_as_float(first + count)) return std::nullopt;
    at_ = first + count;
    return static_cast<std::int64_t>(negative ? -number : number);
  }
  // The same for one without a sign, of up to 64 bits, such as a hash or a time in nanoseconds.
  [[gnu::always_inline]] bool take_unsigned(std::uint64_t& taken) {
    const auto [number, count] = digits_at(at_, end_);
    const char* const after = at_ + count;
    if (count == 0 || after == end_ || is_in_number(*after) ||
        (count > kShortDigits && *at_ == '0'))
      return false;
    at_ = after;
    taken = number;
    return true;
  }
  // Whatever could be part of a number.
  std::string_view number_token();
  // An integer of up to 64 bits. `what` names it in errors.
  Datum integer(std::string_view what) {
    const std::optional<std::int64_t> number = short_integer();
    return number ? Datum::of(*number) : long_integer(what);
  }

  // A string as in JSON, from its opening quote. `is_verbatim` says what needs no escape.
  std::string_view string(KeptText& kept,
                          bool (*is_verbatim)(char) = is_verbatim_in_strict_string) {
    const char* const start = ++at_;
    const std::string_view plain = take_while(is_plain_in_string);
    return take('"') ? plain : unusual_string(start, kept, is_verbatim);
  }

  // Errors name the line of the record that was started last.
  void start_record() {
    record_ = at_;
    record_line_ = line_;
  }
  std::uint32_t record_line() const { return record_line_; }
  std::size_t record_size() const { return at_ - record_; }
  [[noreturn]] void refuse(std::string_view cause) const;
  // Throws CutShort if the input ends here, and otherwise says what is here instead.
  [[noreturn]] void expected(std::string_view what) const;

 private:
  static constexpr unsigned kShortDigits = 18;

  bool goes_on_as_float(const char* at) const {
    return at != end_ && (*at == '.' || (*at | 0x20) == 'e');
  }
  Datum long_integer(std::string_view what);
  std::string_view unusual_string(const char* start, KeptText& kept, bool (*is_verbatim)(char));
  void unescape(std::string& out);
  char32_t hex_unit();
  bool is_cut() const;

  const char* begin_;
  const char* at_;
  const char* end_;
  const char* record_ = nullptr;
  std::uint32_t line_;
  std::uint32_t record_line_ = 0;
};

[[noreturn]] void refuse_record_size(const Scanner& in);
inline void check_record_size(const Scanner& in) {
  if (in.record_size() > kMaxRecordBytes) refuse_record_size(in);
}

}  // namespace isoproof
