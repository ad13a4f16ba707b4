#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/formats/notation/notation.h"
#include "frontend/formats/notation/syntax.h"
#include "frontend/formats/text/atoms.h"
#include "frontend/formats/text/queries.h"
#include "frontend/formats/text/words.h"

namespace isoproof {
namespace {

constexpr std::string_view kInitialWords = "initial init initially";

// The "r" and "1" of r1(x,0).
struct Verb {
  std::string_view word;
  std::string_view number;
};

Verb take_verb(Scanner& in) {
  std::string_view word = in.rest().substr(0, in.rest().starts_with("r-not") ? 5 : 0);
  in.skip(word.size());
  if (word.empty()) word = in.take_while([](char c) { return is_letter(c) || c == '_'; });
  if (word.ends_with('_')) word.remove_suffix(1);
  const Verb verb{word, in.take_while(is_digit)};
  in.skip_blanks();
  return verb;
}

// Whether a colon comes before the line's first operation.
bool has_label(Scanner in) {
  for (KeptText kept; !in.at_line_end() && in.peek() != ':';) {
    if (in.peek() == '(' || in.peek() == '[' || in.peek() == '#' || in.peek() == '=') return false;
    in.peek() == '"' ? static_cast<void>(in.string(kept)) : in.skip();
  }
  return in.peek() == ':';
}

bool is_numbered(std::string_view name, char letter) {
  return name.size() > 1 && (name[0] | 0x20) == letter &&
         std::ranges::all_of(name.substr(1), is_digit);
}

class Parser {
 public:
  Parser(Source& source, Clocks& clocks, Script& script)
      : source_(source), clocks_(clocks), script_(script), in_(source.bytes()) {}

  void parse() {
    while (in_.skip_to_content()) {
      in_.start_record();
      parse_line();
    }
    for (const Membership& membership : memberships_) join_session(membership);
  }

 private:
  struct Membership {
    std::string_view session;
    std::vector<std::string_view> names;
    std::uint32_t line;
  };

  // Skips what may stand between items. False at the end of the line.
  bool find_item() {
    source_.advance_to(in_.offset());
    check_record_size(in_);
    do {
      in_.take_while([](char c) { return is_blank(c) || c == ',' || c == ';' || c == '.'; });
    } while (in_.take("->") || in_.take("→") || in_.take("…"));
    return !in_.at_line_end() && in_.peek() != '#' && !in_.rest().starts_with("//");
  }

  void expect(char c, std::string_view what) {
    in_.skip_blanks();
    if (!in_.take(c)) in_.expected(what);
    in_.skip_blanks();
  }

  std::optional<std::string_view> take_name() {
    if (in_.peek() == '"') return in_.string(script_.kept);
    const std::string_view word = take_word(in_);
    return word.empty() ? std::nullopt : std::optional(word);
  }

  Datum parse_key() {
    const Datum key = parse_atom(in_, script_.kept, "a key");
    if (key == Datum::null()) in_.refuse("a key cannot be null");
    return key;
  }

  void parse_line() {
    Scanner ahead = in_;
    const std::string_view first = take_word(ahead);
    ahead.skip_blanks();
    const bool is_initial = is_one_of(first, kInitialWords) && ahead.peek() != '@';
    const bool is_session =
        same_name(first, "session") && ahead.peek() != '@' && ahead.peek() != ':';
    if (is_initial || is_session) {
      in_ = ahead;
      return is_initial ? parse_initial() : parse_session();
    }
    std::optional<std::size_t> own;
    if (has_label(in_)) own = parse_label();
    while (find_item()) parse_item(own);
  }

  void parse_initial() {
    in_.take(':');
    while (find_item()) {
      const Datum key = parse_key();
      expect('=', "'=' and the key's initial value");
      if (!script_.initial.emplace(key, parse_atom(in_, script_.kept, "a value")).second) {
        in_.refuse(fmt::format("key {} has two initial values", to_json(key)));
      }
    }
  }

  void parse_session() {
    Membership membership{take_name().value_or(""), {}, in_.line()};
    expect(':', "a session's name and ':', as in 'session alice: T1 T3'");
    while (find_item()) {
      const std::optional<std::string_view> name = take_name();
      if (!name) in_.expected("a transaction such as T1");
      membership.names.push_back(*name);
    }
    memberships_.push_back(std::move(membership));
  }

  void join_session(const Membership& membership) {
    std::size_t least = 0;
    for (const std::string_view name : membership.names) {
      auto found = by_name_.find(name);
      if (found == by_name_.end()) {
        found = by_name_.find(fmt::format("T{}", name.substr(is_numbered(name, 't') ? 1 : 0)));
      }
      const std::string_view flaw =
          found == by_name_.end()                              ? "is not in the history"
          : script_.transactions[found->second].header.session ? "already has a session"
          : found->second < least ? "starts before the one that the session lists ahead of it"
                                  : "";
      if (!flaw.empty()) refuse_line(membership.line, fmt::format("{} {}", excerpt(name), flaw));
      script_.transactions[least = found->second].header.session = membership.session;
    }
  }

  // "T1:", "alice:" or "T1@alice:". Nothing for the "H1:" that books put before a schedule.
  std::optional<std::size_t> parse_label() {
    std::optional<std::string_view> name = take_name();
    std::optional<std::string_view> session;
    const bool explicit_parts = in_.take('@');
    if (explicit_parts) session = take_name();
    expect(':', "':' after a label such as T1, alice or T1@alice");
    if (!explicit_parts && name) {
      Scanner ahead = in_;
      if (name->starts_with('H') && !take_verb(ahead).number.empty()) return std::nullopt;
      if (!is_numbered(*name, 't')) std::swap(name, session);
    }
    return transaction(name, session, "");
  }

  std::size_t transaction(std::optional<std::string_view> name,
                          std::optional<std::string_view> session, std::string_view number) {
    if (!script_.transactions.empty() && script_.is_schedule() == number.empty()) {
      in_.refuse(
          "a file has either numbered operations, as in r1(x,0), or a line for each "
          "transaction, as in 'T1: r(x,0)'; 'session alice: T1 T2' gives sessions to both");
    }
    const std::size_t fresh = script_.transactions.size();
    const std::size_t t = name ? by_name_.emplace(*name, fresh).first->second : fresh;
    if (t == fresh) {
      if (!number.empty()) name = script_.kept.emplace_back(*name);
      script_.transactions.push_back(
          {{.name = name, .session = session, .line = in_.line()}, number});
    } else if (session && session != script_.transactions[t].header.session) {
      in_.refuse("this transaction had another session above");
    }
    return t;
  }

  void parse_item(std::optional<std::size_t>& own) {
    const Scanner start = in_;
    const Verb verb = take_verb(in_);
    const bool deletes = is_delete(verb.word);
    const std::optional<OpKind> kind = deletes ? OpKind::write : find_operation(verb.word);
    const std::optional<Status> outcome = same_name(verb.word, "c")   ? Status::committed
                                          : same_name(verb.word, "a") ? Status::aborted
                                                                      : find_status(verb.word);
    const bool is_detail = verb.number.empty() && in_.peek() == '=';
    if (!kind && !outcome && !is_detail)
      start.expected("an operation such as r1(x,0), w(x,1) or c1");
    if (verb.number.empty() && !own) own = transaction({}, {}, "");
    const std::size_t t =
        verb.number.empty() ? *own : transaction(fmt::format("T{}", verb.number), {}, verb.number);
    Script::Transaction& target = script_.transactions[t];
    if (is_detail) return parse_detail(verb.word, target.header);
    if (target.has_outcome) {
      in_.refuse(fmt::format("{} comes after its transaction's commit or abort",
                             excerpt(start.rest().substr(0, in_.offset() - start.offset()))));
    }
    Script::Step step{t, in_.line()};
    if (kind) parse_arguments(*kind, deletes, step);
    step.has_value |= deletes;
    if (kind) step.op->is_insert = is_insert(verb.word);
    if (kind == OpKind::write) warn_if_formula(step.op->key, step.op->value, step.line, source_);
    if (outcome) target.header.status = *outcome;
    target.has_outcome = outcome.has_value();
    script_.steps.push_back(std::move(step));
  }

  [[noreturn]] void refuse_delete(const DraftOp& op) const {
    if (!is_query_field(op.key.text())) in_.refuse("a delete takes only a key");
    in_.refuse(fmt::format("a delete takes a key, and not a query. {}", kRangeDeleteAdvice));
  }

  void parse_arguments(OpKind kind, bool deletes, Script::Step& step) {
    const bool square = in_.take('[');
    if (!square) expect('(', "'(' and a key");
    in_.skip_blanks();
    kind == OpKind::scan ? parse_scan(step) : parse_key_and_value(kind, step);
    if (deletes && step.has_value) refuse_delete(*step.op);
    expect(square ? ']' : ')', square ? "']'" : "')'");
  }

  void parse_scan(Script::Step& step) {
    step.op = DraftOp{.kind = OpKind::scan,
                      .query = &script_.queries.emplace_back(parse_query(in_, script_.kept))};
    step.has_value = true;
    parse_rows(in_, script_.kept, step.elements);
  }

  void parse_key_and_value(OpKind kind, Script::Step& step) {
    DraftOp& op = step.op.emplace(DraftOp{.kind = kind, .key = parse_key()});
    in_.skip_blanks();
    step.has_value = in_.take(',') || in_.take('=') || in_.take(":=");
    in_.skip_blanks();
    if (step.has_value && kind == OpKind::read && in_.take('[')) {
      op.kind = OpKind::read_list;
      parse_elements(in_, ']', script_.kept, step.elements);
    } else if (step.has_value) {
      op.value = parse_atom(in_, script_.kept, "a value");
    }
    if (kind == OpKind::append && op.value == Datum::null()) in_.refuse("append needs an element");
    if (kind == OpKind::read_not && !step.has_value)
      in_.refuse("r-not needs the value that the key did not hold");
  }

  void parse_detail(std::string_view name, TransactionHeader& header) {
    expect('=', "");
    const std::string_view text = take_name().value_or("");
    const auto set = [&](auto& detail, const auto& value) {
      if (detail && detail != value)
        in_.refuse(fmt::format("this transaction already has another {}", excerpt(name)));
      detail = value;
    };
    if (same_name(name, "level")) {
      set(header.level, parse_level(text, in_.line()));
    } else if (same_name(name, "commit_ts")) {
      set(header.commit_timestamp, clocks_.database.read(text, in_.line()));
    } else if (is_one_of(name, "start end")) {
      set(same_name(name, "start") ? header.start : header.end,
          clocks_.client.read(text, in_.line()));
    } else {
      in_.refuse(fmt::format("{} is none of start, end, level and commit_ts", excerpt(name)));
    }
  }

  Source& source_;
  Clocks& clocks_;
  Script& script_;
  Scanner in_;
  std::map<std::string, std::size_t, std::less<>> by_name_;
  std::vector<Membership> memberships_;
};

}  // namespace

void parse_script(Source& source, Clocks& clocks, Script& script) {
  try {
    Parser(source, clocks, script).parse();
  } catch (const CutShort& slip) {
    // These files are typed, so a line that ends early is a slip and no crash.
    throw InputError(slip.what());
  }
}

bool looks_like_notation(std::string_view head) {
  Scanner in(head);
  in.skip_to_content();
  const std::string_view line = in.take_while([](char c) { return c != '\n'; });
  const auto starts_with_operation = [](std::string_view text) {
    Scanner rest(trimmed(text));
    const std::string_view verb = take_verb(rest).word;
    return (find_operation(verb) || is_delete(verb)) && (rest.peek() == '(' || rest.peek() == '[');
  };
  const std::size_t colon = line.find(':');
  const std::string_view first = line.substr(0, line.find_first_of(" \t\r:"));
  if (starts_with_operation(line)) return true;
  if (colon == std::string_view::npos) {
    return is_one_of(first, kInitialWords) && line.find('=') != std::string_view::npos;
  }
  return is_one_of(first, kInitialWords) || same_name(first, "session") ||
         is_numbered(first, 't') || starts_with_operation(line.substr(colon + 1));
}

}  // namespace isoproof
