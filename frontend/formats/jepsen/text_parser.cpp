// Jepsen's text: a line has a process, a :type, an :f and a :value in EDN, and then any error. In a
// log, such lines follow the logger's own words, among lines of other kinds.
#include <fmt/core.h>

#include "frontend/formats/jepsen/edn_parser.h"
#include "frontend/formats/jepsen/text_lines.h"
#include "frontend/formats/text/scanner.h"

namespace isoproof::jepsen {
namespace {

class TextParser final : public EdnParser {
 public:
  explicit TextParser(Source& source) : EdnParser(source), rest_(source.bytes()) { extend(); }

  // Its lines have no braces, and what one means depends on those before it.
  void look_ahead(MakeParser* /*make_parser*/) override {}

  const Record* next() override {
    while (!rest_.empty()) {
      if (source_.load_ahead(rest_.data() - source_.bytes().data()) > 0) extend();
      const std::string_view line = rest_.substr(0, rest_.find('\n'));
      const bool lacks_newline = line.size() == rest_.size();
      rest_.remove_prefix(line.size() + (lacks_newline ? 0 : 1));
      if (rest_.empty()) source_.require_whole();
      at_ = line.data();
      end_ = at_ + line.size();
      begin_record();
      const std::optional<std::string_view> operation = operation_in(line, lacks_newline);
      if (operation && read_line(trimmed(*operation), lacks_newline)) return &record();
    }
    return nullptr;
  }

 private:
  void extend() {
    rest_ = {rest_.begin(), source_.bytes().end()};
    // A crash can leave zeros where the last blocks of a file should be.
    rest_ = rest_.substr(0, rest_.find_last_not_of('\0') + 1);
  }

  std::optional<std::string_view> operation_in(std::string_view line, bool lacks_newline) {
    if (starts_operation(line) && !is_log_) return line;
    const std::optional<std::string_view> message = logged_message(line);
    if (message && !has_operations_) is_log_ = true;
    if (message && starts_operation(*message)) return message;
    if (message && message->starts_with("Running test") && has_operations_) {
      refuse("a second run starts here; give each run's log by itself");
    }
    const std::string_view text = trimmed(line);
    if (is_log_ || text.empty() || text[0] == '#' || text[0] == ';') return std::nullopt;

    // An error is printed as it is, and may have several lines.
    Scanner start(text);
    const bool has_process =
        !start.take_while(is_digit).empty() && (start.at_end() || is_blank(start.peek()));
    if (has_process && lacks_newline) {
      cut_ = record_.offset;
    } else if (has_process) {
      refuse_expected("a process, and then :invoke, :ok, :fail or :info");
    } else if (!error_may_go_on_ && !is_before_log()) {
      skip_foreign_line(text);
    }
    return std::nullopt;
  }

  // Whether the file turns out to be a log, as a console's output does after some other lines.
  bool is_before_log() {
    for (std::string_view rest = rest_; !has_operations_ && !is_log_ && !rest.empty();) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      if (starts_operation(line)) break;
      is_log_ = logged_message(line).has_value();
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      if (rest.empty()) source_.require_whole();
    }
    return is_log_;
  }

  void skip_foreign_line(std::string_view text) {
    if (!source_.options().skip_foreign_lines) {
      refuse(fmt::format("{} is no operation{}", excerpt(text), kForeignLineHint));
    }
    source_.foreign_lines().skip(source_.line_at(record_.offset));
  }

  // Returns false if the line was cut.
  bool read_line(std::string_view text, bool lacks_newline) {
    at_ = text.data();
    end_ = at_ + text.size();
    has_operations_ = true;
    try {
      read_columns();
    } catch (const EndOfInput&) {
      if (!lacks_newline) refuse("the line ends before the operation's :f and :value do");
      cut_ = record_.offset;
      return false;
    }
    if (!lacks_newline || record().is_nemesis()) return true;
    if (source_.options().allow_truncated) {
      cut_ = record_.offset;
      return false;
    }
    source_.warn(
        fmt::format("line {}: the last line has no line end, so it may have been cut; if a "
                    "crash cut it short, --allow-truncated drops it",
                    source_.line_at(record_.offset)));
    return true;
  }

  void read_columns() {
    bool has_tabs = true;
    for (const std::string_view field : {"process", "type", "f", "value"}) {
      // The nemesis's values may hold anything.
      if (!begin_field(field)) {
        error_may_go_on_ = true;
        return;
      }
      has_tabs = has_tabs && (field == "process" || peek() == '\t');
      while (is_blank(peek())) ++at_;
      build_element();
    }
    const std::string_view error = trimmed({at_, end_});
    const bool is_in_value =
        has_tabs ? std::string_view(at_, error.data()).find('\t') == std::string_view::npos
                 : spells(record()[Field::type], "invoke");
    if (!error.empty() && is_in_value) refuse_expected("the end of a :value in EDN");
    error_may_go_on_ = !error.empty();
    if (!error.empty()) add_other({"error", error});
  }

  std::string_view rest_;
  bool is_log_ = false;
  bool has_operations_ = false;
  bool error_may_go_on_ = false;
};

}  // namespace

std::unique_ptr<Parser> make_text_parser(Source& source) {
  return std::make_unique<TextParser>(source);
}

}  // namespace isoproof::jepsen
