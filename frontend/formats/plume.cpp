#include "frontend/formats/plume.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/output.h"
#include "frontend/formats/register_export.h"
#include "frontend/formats/text/scanner.h"
#include "model/history_builder.h"

namespace isoproof {
namespace {

const Datum kAborted = Datum::of(-1L);
const Datum kZero = Datum::of(0L);

struct Line {
  bool is_write = false;
  Datum key, value, session, transaction;
  std::uint32_t number = 0;
};

Datum parse_field(Scanner& in, std::string_view what, char after) {
  in.skip_blanks();
  const Datum number = in.integer(what);
  in.skip_blanks();
  if (!in.take(after)) in.expected(fmt::format("'{}' as in r(key,value,session,txn)", after));
  return number;
}

Line parse_line(Scanner& in) {
  in.start_record();
  const char letter = static_cast<char>(in.peek() | 0x20);
  if (letter != 'r' && letter != 'w') in.expected("r(key,value,session,txn) or w(...)");
  in.skip();
  in.skip_blanks();
  if (!in.take('(')) in.expected("'('");
  return {letter == 'w',
          parse_field(in, "an integer key", ','),
          parse_field(in, "an integer value", ','),
          parse_field(in, "an integer session", ','),
          parse_field(in, "an integer transaction", ')'),
          in.line()};
}

class PlumeReader {
 public:
  PlumeReader(Source& source, bool first_is_initial_state)
      : source_(source), first_is_initial_state_(first_is_initial_state) {}

  // Gives up if the first transaction turns out to do more than write zeros.
  std::optional<History> read() && {
    Scanner in(source_.bytes());
    try {
      while (in.skip_to_content()) {
        in.extend_by(source_.load_ahead(in.offset()));
        source_.release_before(in.offset());
        builder_.anticipate(source_.share_before(in.offset()));
        const Line line = parse_line(in);
        if (!spells_initial_state(line)) {
          add(line);
        } else if (!line.is_write || line.value != kZero) {
          return std::nullopt;
        } else if (source_.options().initial) {
          builder_.set_initial(builder_.key(line.key), kZero);
        }
      }
    } catch (const CutShort& cut) {
      source_.cut_short(cut.place());
    }
    return std::move(builder_).finish(source_.initial_or(kZero));
  }

 private:
  bool spells_initial_state(const Line& line) {
    if (!first_is_initial_state_ || line.transaction == kAborted) return false;
    if (!first_) first_ = line;
    return line.transaction == first_->transaction && line.session == first_->session;
  }

  void add(const Line& line) {
    if (line.transaction != transaction_ || line.session != session_) switch_to(line);
    const KeyId key = builder_.key(line.key);
    line.is_write ? builder_.write(key, line.value) : builder_.read(key, line.value);
  }

  // Aborted operations have no id, so each run of them is called after its line.
  void switch_to(const Line& line) {
    transaction_ = line.transaction;
    session_ = line.session;
    const bool aborted = transaction_ == kAborted;
    const std::string name =
        aborted ? fmt::format("aborted@{}", line.number) : to_string(transaction_);
    builder_.begin_or_resume({.name = name,
                              .session = to_string(session_),
                              .status = aborted ? Status::aborted : Status::committed,
                              .line = line.number});
  }

  Source& source_;
  bool first_is_initial_state_;
  std::optional<Line> first_;
  Datum transaction_, session_;
  HistoryBuilder builder_;
};

// Whether a reader would take the first transaction for the initial state.
bool starts_with_zeros(const History& history, const RegisterExport& numbers) {
  for (const TxnId t : history.transactions()) {
    if (!numbers.commits(t) || history.ops(t).empty()) continue;
    return std::ranges::all_of(history.ops(t), [&](const Operation& op) {
      return op.is_write() && numbers.value(op) == 0;
    });
  }
  return false;
}

}  // namespace

bool looks_like_plume(std::string_view head) {
  Scanner in(head);
  // A broken first line should still get this format's error.
  for (int lines = 0; lines < 5 && in.skip_to_content(); ++lines) {
    const std::string_view line = in.take_while([](char c) { return c != '\n'; });
    if ((line[0] | 0x20) != 'r' && (line[0] | 0x20) != 'w') continue;
    const std::string_view call = trimmed(line.substr(1, line.find_first_of(")[\"") - 1));
    if (call.starts_with('(') && std::ranges::count(call, ',') >= 2) return true;
  }
  return false;
}

History read_plume(Source& source) {
  for (bool first_is_initial_state = true;; first_is_initial_state = false) {
    std::optional<History> history = PlumeReader(source, first_is_initial_state).read();
    if (history) return std::move(*history);
    source.rewind();
  }
}

Notes write_plume(const History& history, std::ostream& out) {
  const RegisterExport numbers(history, "Plume's format", {});
  Output output(out);
  if (starts_with_zeros(history, numbers)) {
    for (const KeyId k : history.keys()) output << "w(" << numbers.key(k) << ",0,0,0)\n";
  }
  for (const TxnId t : history.transactions()) {
    if (!numbers.commits(t)) continue;
    for (const Operation& op : history.ops(t)) {
      output << (op.is_write() ? "w(" : "r(") << numbers.key(op.key()) << ',' << numbers.value(op)
             << ',' << index(history.session(t)) + 1 << ',' << index(t) + 1 << ")\n";
    }
  }
  return numbers.notes();
}

}  // namespace isoproof
