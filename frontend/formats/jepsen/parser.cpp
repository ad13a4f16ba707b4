#include "frontend/formats/jepsen/parser.h"

#include <fmt/core.h>

#include <algorithm>

namespace isoproof::jepsen {
namespace {

constexpr std::size_t kOthersKept = 64;
constexpr std::size_t npos = std::string_view::npos;

// Where a later line starts a map no deeper than the line of `start` does, or npos. An unclosed
// bracket or quote swallows such operations, and must not pass for a cut at the end.
std::size_t find_swallowed_operation(std::string_view bytes, std::size_t start) {
  const auto content = [&](std::size_t line) { return bytes.find_first_not_of(" \t", line); };
  const std::size_t from = start - std::min(start, kHeadBytes);
  const std::size_t own_line = from + bytes.substr(from, start - from).rfind('\n') + 1;
  const std::size_t indent = content(own_line) - own_line;
  for (std::size_t at = start; (at = bytes.find('\n', at)) != npos;) {
    const std::size_t first = content(++at);
    if (first == npos || first - at > indent + 1) continue;
    if (bytes[first] == '{' || bytes[first] == '#') return first;
  }
  return npos;
}

}  // namespace

Parser::Parser(Source& source) : at_(source.bytes().data()), source_(source) { find_end(); }

void Parser::find_end() {
  // A crash can leave zeros where the last blocks of a file should be.
  constexpr std::string_view kBlank(" \t\r\n\0", 5);
  const std::size_t size = source_.bytes().find_last_not_of(kBlank) + 1;
  end_ = source_.bytes().data() + size;
  ends_in_zeros_ = source_.bytes().find('\0', size) != npos;
}

class Parser::Piece final : public Lookahead::Piece {
 public:
  Piece(const Source& whole, MakeParser* make_parser) : whole_(whole), make_parser_(make_parser) {}

  void prepare(std::string_view text) override {
    source_.emplace(text, whole_.options());
    offset_ = text.data() - whole_.bytes().data();
  }

  bool parse() override {
    const std::unique_ptr<Parser> parser = make_parser_(*source_);
    parser->keeps_records_ = true;
    records_.clear();
    elements_.clear();
    others_.clear();
    swap_buffers(*parser);
    while (parser->find_operation()) {
      if (parser->at_ + 1 == end()) {
        swap_buffers(*parser);
        settle_records();
        return true;
      }
      parser->read_operation();
      records_.push_back(parser->record());
    }
    return false;
  }

  const char* end() const { return source_->bytes().data() + source_->bytes().size(); }
  std::span<const Record> records() const { return records_; }

 private:
  void swap_buffers(Parser& parser) {
    elements_.swap(parser.elements_);
    others_.swap(parser.others_);
  }

  // The buffers may have moved as they grew.
  void settle_records() {
    const Element* element = elements_.data();
    const Record::Other* other = others_.data();
    for (Record& record : records_) {
      record.offset += offset_;
      record.elements = {std::exchange(element, element + record.elements.size()),
                         record.elements.size()};
      record.others = {std::exchange(other, other + record.others.size()), record.others.size()};
    }
  }

  const Source& whole_;
  MakeParser* make_parser_;
  std::optional<Source> source_;
  std::size_t offset_ = 0;
  std::vector<Record> records_;
  std::vector<Element> elements_;
  std::vector<Record::Other> others_;
};

void Parser::look_ahead(MakeParser* make_parser) {
  lookahead_.emplace(
      source_.bytes(), source_.options().piece_bytes,
      [this, make_parser] { return std::make_unique<Piece>(source_, make_parser); },
      source_.size());
}

bool Parser::take_piece() {
  const auto* piece = lookahead_ ? static_cast<Piece*>(lookahead_->take(offset())) : nullptr;
  if (piece == nullptr) return false;
  parsed_ = piece->records();
  at_ = piece->end() - 1;
  return true;
}

const Record* Parser::next() {
  if (!parsed_.empty()) return std::exchange(parsed_, parsed_.subspan(1)).data();
  if (const std::size_t added = source_.load_ahead(offset()); added > 0) {
    find_end();
    if (lookahead_) lookahead_->extend_by(added);
  }
  // Those who only sample the history take an end or an error at its word.
  try {
    if (find_operation()) {
      if (take_piece()) return next();
      read_operation();
      return &record();
    }
    source_.require_whole();
  } catch (const EndOfInput&) {
    source_.require_whole();
    note_cut();
  } catch (const InputError&) {
    source_.require_whole();
    throw;
  }
  return nullptr;
}

bool Parser::find_operation() {
  while (true) {
    record_.offset = offset();
    skip_between_operations();
    record_.offset = offset();
    if (at_end() && closer_ == 0 && !ends_in_zeros_) return false;
    const char c = peek();
    if (closed_) refuse_expected("nothing after the bracket that closes the history");
    if (c == '{') return started_ = true;
    if (closer_ != 0 && c == closer_) {
      closer_ = 0;
      closed_ = true;
    } else if (!started_ && closer_of_sequence(c) != 0) {
      closer_ = closer_of_sequence(c);
      started_ = true;
    } else {
      refuse_expected("an operation in braces");
    }
    ++at_;
  }
}

void Parser::begin_record() {
  record_.offset = offset();
  source_.advance_to(record_.offset);
  if (!keeps_records_) {
    elements_.clear();
    others_.clear();
  }
  first_element_ = elements_.size();
  first_other_ = others_.size();
  elements_.emplace_back();
  record_.places = {};
}

const Record& Parser::record() {
  record_.elements = std::span(elements_).subspan(first_element_);
  record_.others = std::span(others_).subspan(first_other_);
  return record_;
}

void Parser::read_operation() {
  begin_record();
  ++at_;
  read_fields();
  if (offset() - record_.offset > kMaxRecordBytes) {
    refuse_line(source_.line_at(record_.offset),
                fmt::format("the operation is longer than the limit of {} bytes", kMaxRecordBytes));
  }
}

void Parser::note_cut() {
  const std::string_view bytes = source_.bytes();
  const std::size_t start = std::min<std::size_t>(
      bytes.find_first_not_of(" \t\r\n", record_.offset), end_ - bytes.data());
  if (const std::size_t later = find_swallowed_operation(bytes, start); later != npos) {
    const std::uint32_t line = source_.line_at(start);
    refuse_line(line, fmt::format("a bracket or quote in this operation is never closed, though "
                                  "more operations follow from line {} on",
                                  source_.line_at(later)));
  }
  cut_ = start;
}

bool Parser::begin_field(std::string_view name) {
  // So that each name is compared as a constant.
#pragma GCC unroll 8
  for (std::size_t field = 0; field < kFieldNames.size(); ++field) {
    if (!spells(name, kFieldNames[field])) continue;
    if (record_.places[field] != 0) {
      refuse(fmt::format("the operation has a second :{}", kFieldNames[field]));
    }
    if (record().is_nemesis()) return false;
    record_.places[field] = static_cast<std::uint32_t>(elements_.size() - first_element_);
    return true;
  }
  awaits_other_ = others_.size() - first_other_ < kOthersKept;
  if (awaits_other_) others_.push_back({name});
  return false;
}

std::string_view Parser::scan_string() {
  const char* const start = ++at_;
  for (; peek() != '"'; ++at_) {
    if (*at_ != '\\') continue;
    ++at_;
    peek();
  }
  return {start, at_++};
}

void Parser::refuse(std::string_view cause) const {
  const std::uint32_t first = source_.line_at(record_.offset);
  const std::uint32_t line = source_.line_at(offset());
  if (first == line) refuse_line(line, cause);
  refuse_line(line, fmt::format("{} (in the operation that starts on line {})", cause, first));
}

void Parser::refuse_expected(std::string_view what) const {
  const std::string_view rest(at_, end_);
  refuse(fmt::format("expected {}, but found {}", what,
                     excerpt(rest.substr(0, rest.find_first_of("\r\n")))));
}

void Parser::refuse_size() const {
  refuse(fmt::format("the operation holds more than the limit of {} elements", kMaxElements));
}

void Parser::refuse_depth() const {
  refuse(fmt::format("the nesting is deeper than the limit of {}", kMaxNesting));
}

}  // namespace isoproof::jepsen
