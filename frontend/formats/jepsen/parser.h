// What EDN and JSON share: operation maps in sequence, or inside one pair of brackets.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "frontend/formats/input/lookahead.h"
#include "frontend/formats/jepsen/record.h"
#include "frontend/formats/reader.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof::jepsen {

// The most elements that the fields which matter may hold in one operation.
inline constexpr std::size_t kMaxElements = std::size_t{1} << 23;

class Parser;
using MakeParser = std::unique_ptr<Parser>(Source& source);

// Builds the fields that matter, and steps over the others. Nothing is copied from the source.
class Parser {
 public:
  explicit Parser(Source& source);
  virtual ~Parser() = default;

  // The next operation, valid until the next call, or null at the end. Throws InputError.
  virtual const Record* next();
  // From here on, parsers of the same kind work ahead on other cores.
  virtual void look_ahead(MakeParser* make_parser);
  // For a completion whose invocation is no operation of the input, but is told of all the same:
  // the position before which that came.
  virtual std::optional<Time> stated_start() const { return std::nullopt; }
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
    if (std::exchange(awaits_other_, false)) others_.back().value = text_since(start);
  }
  void add_other(Record::Other other) { others_.push_back(other); }
  // For the operation that starts here.
  void begin_record();
  // The same, and reads it from its opening brace.
  void read_operation();
  // As far as it has been read.
  const Record& record();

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

  template <typename... Parts>
  [[gnu::always_inline]] void add(Parts... parts) {
    if (elements_.size() - first_element_ > kMaxElements) refuse_size();
    elements_.emplace_back(parts...);
  }
  // The members of a collection are added between these two.
  std::size_t open() {
    add();
    return elements_.size() - 1;
  }
  void close(std::size_t place, Element::Kind kind, std::int64_t members) {
    elements_[place] = {kind, members, elements_.size() - place};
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
  class Piece;

  void find_end();
  bool take_piece();
  bool find_operation();
  void note_cut();
  std::size_t offset() const { return at_ - source_.bytes().data(); }
  [[noreturn]] void refuse_size() const;

  // The record's are the last of these. A piece's parser keeps those of earlier records too.
  std::vector<Element> elements_;
  std::vector<Record::Other> others_;
  std::size_t first_element_ = 0;
  std::size_t first_other_ = 0;
  bool keeps_records_ = false;
  bool awaits_other_ = false;
  bool ends_in_zeros_ = false;
  bool started_ = false;
  // Of the sequence that holds the operations, while it is open.
  char closer_ = 0;
  bool closed_ = false;
  std::optional<Lookahead> lookahead_;
  // What is left of the piece that was skipped last.
  std::span<const Record> parsed_;
};

[[gnu::always_inline]] inline bool Parser::take_small_integer() {
  constexpr unsigned kMaxDigits = 18;
  if (at_end() || !is_digit(*at_)) return false;
  const auto [number, count] = digits_at(at_, end_);
  const char* const after = at_ + count;
  if (count == 0 || count > kMaxDigits || after == end_ || (*at_ == '0' && count > 1)) return false;
  if (*after != ' ' && *after != ',' && *after != ']' && *after != '}') return false;
  add(static_cast<std::int64_t>(number));
  at_ = after;
  return true;
}

std::unique_ptr<Parser> make_edn_parser(Source& source);
std::unique_ptr<Parser> make_json_parser(Source& source);
std::unique_ptr<Parser> make_text_parser(Source& source);

}  // namespace isoproof::jepsen
