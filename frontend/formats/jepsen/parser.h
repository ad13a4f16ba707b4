// What EDN and JSON share: operation maps in sequence, or inside one pair of brackets.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <utility>

#include "frontend/formats/jepsen/record.h"
#include "frontend/formats/reader.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof::jepsen {

// The most elements that the fields which matter may hold in one operation.
inline constexpr std::size_t kMaxElements = std::size_t{1} << 23;

// Builds the fields that matter, and steps over the others. Nothing is copied from the source.
class Parser {
 public:
  explicit Parser(Source& source);
  virtual ~Parser() = default;

  // The next operation, valid until the next call, or null at the end. Throws InputError.
  virtual const Record* next();
  // At the end: where the unfinished part starts, if the input was cut short.
  std::optional<std::size_t> cut() const { return cut_; }

 protected:
  struct EndOfInput {};

  // Steps over what may stand before or after an operation.
  virtual void skip_between_operations() = 0;
  // The bracket that closes a sequence opened by `c`, or 0.
  virtual char closer_of_sequence(char c) const = 0;
  // Reads from just after an operation's opening brace to just after its closing one.
  virtual void read_fields() = 0;

  // Notes a field's name, and says whether its value must be built.
  bool begin_field(std::string_view name);
  // Notes the value, from `start` to here, of the field that need not be built.
  void end_skipped_field(const char* start) {
    if (std::exchange(awaits_other_, false)) record_.others.back().value = text_since(start);
  }
  // Empties the record, for the operation that starts here.
  void begin_record();

  bool at_end() const { return at_ == end_; }
  char peek() const {
    if (at_end()) throw EndOfInput{};
    return *at_;
  }
  std::string_view text_since(const char* start) const { return {start, at_}; }
  // From an opening quote. Returns what lies between the quotes.
  std::string_view scan_string();
  // Takes an integer of up to 18 digits, the usual element, if a space, comma or bracket follows.
  bool take_small_integer();

  void add(Element::Kind kind, std::string_view text = {}, std::int64_t number = 0) {
    if (record_.elements.size() > kMaxElements) refuse_size();
    Element& element = record_.elements.emplace_back();
    element.kind = kind;
    element.number = number;
    element.text = text;
  }
  // The members of a collection are added between these two.
  std::size_t open(Element::Kind kind, std::string_view text = {}) {
    add(kind, text);
    return record_.elements.size() - 1;
  }
  void close(std::size_t place, std::int64_t members) {
    record_.elements[place].extent = static_cast<std::uint32_t>(record_.elements.size() - place);
    record_.elements[place].number = members;
  }

  void check_depth(std::size_t depth) const {
    if (depth > kMaxNesting) refuse_depth();
  }
  [[noreturn]] void refuse(std::string_view cause) const;
  [[noreturn]] void refuse_expected(std::string_view what) const;
  [[noreturn]] void refuse_depth() const;

  const char* at_;
  const char* end_;
  Source& source_;
  Record record_;
  std::optional<std::size_t> cut_;

 private:
  bool find_operation();
  void read_operation();
  void note_cut();
  std::size_t offset() const { return at_ - source_.bytes().data(); }
  [[noreturn]] void refuse_size() const;

  bool awaits_other_ = false;
  bool ends_in_zeros_ = false;
  bool started_ = false;
  // Of the sequence that holds the operations, while it is open.
  char closer_ = 0;
  bool closed_ = false;
};

inline bool Parser::take_small_integer() {
  constexpr std::ptrdiff_t kMaxDigits = 18;
  const char* const limit = end_ - at_ > kMaxDigits ? at_ + kMaxDigits : end_;
  const char* after = at_;
  std::int64_t number = 0;
  for (; after != limit && is_digit(*after); ++after) number = number * 10 + (*after - '0');
  if (after == at_ || after == end_ || (*at_ == '0' && after != at_ + 1)) return false;
  if (*after != ' ' && *after != ',' && *after != ']' && *after != '}') return false;
  add(Element::Kind::integer, {}, number);
  at_ = after;
  return true;
}

std::unique_ptr<Parser> make_edn_parser(Source& source);
std::unique_ptr<Parser> make_json_parser(Source& source);
std::unique_ptr<Parser> make_text_parser(Source& source);
using MakeParser = std::unique_ptr<Parser>(Source& source);

}  // namespace isoproof::jepsen
