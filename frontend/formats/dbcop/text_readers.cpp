#include <array>

#include "frontend/formats/dbcop/dbcop.h"
#include "frontend/formats/drafts.h"
#include "frontend/formats/text/json_fields.h"
#include "frontend/formats/text/words.h"

namespace isoproof {
namespace {

const Datum kZero = Datum::of(0L);

// What both text forms are parsed into.
class Sessions {
 public:
  explicit Sessions(Source& source) : source_(source) {}

  KeptText& kept() { return drafts_.kept; }
  void next_session() { names_.next_session(); }
  void add(const DraftOp& op) { drafts_.ops.push_back(op); }
  void close(bool committed, std::uint32_t line) {
    const std::string_view name = drafts_.kept.emplace_back(names_.next_transaction());
    drafts_.close({.name = name,
                   .session = DbcopNames::session_of(name),
                   .status = committed ? Status::committed : Status::aborted,
                   .line = line});
  }

  template <typename Parse>
  History read(const Parse& parse) {
    try {
      parse();
    } catch (const CutShort& cut) {
      source_.cut_short(cut.place());
      drafts_.ops.resize(drafts_.transactions.empty() ? 0 : drafts_.transactions.back().ops_end);
    }
    DraftBuilder builder;
    source_.options().initial ? name_initial_version() : settle_zeros(builder);
    drafts_.add_to(builder, source_.options().deadline);
    return std::move(builder).finish(source_.initial_or(), source_);
  }

 private:
  void name_initial_version() {
    for (DraftOp& op : drafts_.ops) {
      if (op.value == Datum::null()) op.value = source_.initial_or();
    }
  }

  // To dbcop, version 0 is another name for the initial state, unless a transaction writes it.
  void settle_zeros(HistoryBuilder& builder) {
    enum class Zero : std::uint8_t { unused, read, written };
    IdVector<KeyId, Zero> zeros;
    Pacer pacer(source_.options().deadline);
    for (const DraftOp& op : drafts_.ops) {
      pacer.tick();
      const KeyId key = builder.key(op.key);
      if (index(key) == zeros.size()) zeros.add(Zero::unused);
      if (op.value != kZero) continue;
      zeros[key] = std::max(zeros[key], op.kind == OpKind::write ? Zero::written : Zero::read);
    }
    for (const KeyId key : ids<KeyId>(zeros.size())) {
      if (zeros[key] == Zero::read) builder.set_initial(key, kZero);
    }
    for (DraftOp& op : drafts_.ops) {
      if (op.value == Datum::null() && zeros[builder.key(op.key)] == Zero::read) op.value = kZero;
    }
  }

  Source& source_;
  Drafts drafts_;
  DbcopNames names_;
};

enum class FileField : std::uint8_t { data };
constexpr std::array<std::string_view, 5> kFileFields{"data", "params", "info", "start", "end"};
enum class TransactionField : std::uint8_t { events, committed };
constexpr std::array<std::string_view, 2> kTransactionFields{"events", "committed"};
enum class EventField : std::uint8_t { variable, version };
constexpr std::array<std::string_view, 2> kEventFields{"variable", "version"};

// dbcop's numbers have 64 bits, which some writers of JSON put in quotes.
Datum unquoted(const Datum& datum) { return parse_numeral(datum.text()).value_or(datum); }

class JsonParser {
 public:
  JsonParser(Source& source, Sessions& sessions)
      : source_(source),
        sessions_(sessions),
        json_(source.bytes()),
        transaction_fields_(source, kTransactionFields),
        event_fields_(source, kEventFields) {
    json_.keep_text_in(sessions.kept());
  }

  void parse() {
    json_.skip_to_content();
    if (json_.peek() == '[') {
      parse_sessions();
    } else {
      JsonFields fields(source_, kFileFields);
      const FieldSet seen =
          fields.read_object<FileField>(json_, "dbcop's JSON", [&](FileField field) {
            field == FileField::data ? parse_sessions() : json_.skip_value();
          });
      fields.require(seen, FileField::data, 1);
    }
    if (json_.skip_to_content())
      refuse_line(json_.line(), "the history ends, but the file goes on");
  }

 private:
  void parse_sessions() {
    json_.each_item("an array of sessions", [&] {
      sessions_.next_session();
      json_.start_record();
      json_.each_item("a session: an array of transactions", [&] { parse_transaction(); });
    });
  }

  void parse_transaction() {
    json_.start_record();
    bool committed = false;
    const FieldSet seen = transaction_fields_.read_object<TransactionField>(
        json_, R"(a transaction such as {"events": [], "committed": true})",
        [&](TransactionField field) {
          if (field == TransactionField::committed) {
            committed = json_.boolean();
          } else {
            json_.each_item("an array of events", [&] { parse_event(); });
          }
        });
    transaction_fields_.require(seen, TransactionField::events, json_.record_line());
    transaction_fields_.require(seen, TransactionField::committed, json_.record_line());
    sessions_.close(committed, json_.record_line());
    source_.advance_to(json_.offset());
    source_.release_before(json_.offset());
  }

  // {"Read": {"variable": 0, "version": 1}}, or ["r", 0, 1] for short.
  void parse_event() {
    const bool is_short = json_.take_token('[');
    if (!is_short) json_.expect('{', R"(an event such as {"Read": {...}})");
    const std::string_view word = json_.text(R"("Read" or "Write")");
    DraftOp op{.kind = parse_operation(word, json_.line()), .is_insert = is_insert(word)};
    if (op.kind != OpKind::read && op.kind != OpKind::write)
      json_.refuse("dbcop's events are reads and writes");
    json_.expect(is_short ? ',' : ':', "the event's variable and version");
    if (is_short) {
      parse_field(EventField::variable, op);
      json_.expect(',', "',' and the event's version");
      parse_field(EventField::version, op);
    } else {
      const FieldSet seen =
          event_fields_.read_object<EventField>(json_, "the event's variable and version",
                                                [&](EventField field) { parse_field(field, op); });
      event_fields_.require(seen, EventField::variable, json_.line());
      event_fields_.require(seen, EventField::version, json_.line());
    }
    json_.expect_closer(is_short ? ']' : '}', "the end of the event");
    sessions_.add(op);
    check_record_size(json_);
  }

  void parse_field(EventField field, DraftOp& op) {
    if (field == EventField::variable) {
      op.key = read_datum("a variable (an integer or a string)");
    } else if (op.kind == OpKind::write || !json_.take_null()) {
      op.value = read_datum("a version (an integer)");
    }
  }

  // It outlives the file's text.
  Datum read_datum(std::string_view what) {
    const Datum datum = unquoted(json_.datum(what));
    return datum.has_text() ? Datum(datum.kind, sessions_.kept().emplace_back(datum.text()))
                            : datum;
  }

  Source& source_;
  Sessions& sessions_;
  JsonScanner json_;
  JsonFields transaction_fields_;
  JsonFields event_fields_;
};

std::string_view take_variable(Scanner& in) {
  return in.take_while(
      [](char c) { return is_letter(c) || is_digit(c) || c == '_' || (c & 0x80) != 0; });
}

DraftOp parse_hist_event(Scanner& in) {
  const std::string_view variable = take_variable(in);
  if (variable.empty()) in.expected("an event such as x:=1 or x==1, or ']'");
  require_utf8(variable, in.line());
  in.skip_blanks();
  const bool is_write = in.take(':');
  if ((!is_write && !in.take('=')) || !in.take('=')) in.expected("':=' or '=='");
  in.skip_blanks();
  DraftOp op{.kind = is_write ? OpKind::write : OpKind::read, .key = Datum::of(variable)};
  if (is_write || !in.take('?')) op.value = in.integer("a version (an integer)");
  return op;
}

void parse_hist(Source& source, Sessions& sessions) {
  sessions.next_session();
  for (Scanner in(source.bytes()); in.skip_to_content();) {
    source.advance_to(in.offset());
    in.start_record();
    if (!in.take_while([](char c) { return c == '-'; }).empty()) {
      sessions.next_session();
      continue;
    }
    if (!in.take('[')) in.expected("a transaction such as [x:=1 y==2], or '---'");
    for (in.skip_blanks(); !in.take(']'); in.skip_blanks()) {
      sessions.add(parse_hist_event(in));
      check_record_size(in);
    }
    sessions.close(!in.take('!'), in.line());
  }
}

}  // namespace

bool looks_like_dbcop_json(std::string_view head) {
  const JsonOutline outline = outline_json(head);
  if (outline.is_jepsen_operation()) return false;
  if (outline.arrays > 0) return outline.arrays == 2 && outline.is_json;
  // With its fields sorted, a file may not get to "params" within the head.
  return outline.has("params") ||
         (outline.has("data") && head.find("\"events\"") != std::string_view::npos);
}

History read_dbcop_json(Source& source) {
  Sessions sessions(source);
  return sessions.read([&] { JsonParser(source, sessions).parse(); });
}

bool looks_like_dbcop_hist(std::string_view head) {
  Scanner in(head);
  while (in.skip_to_content() && in.take('-')) continue;
  if (!in.take('[')) return false;
  in.skip_blanks();
  const bool named = !take_variable(in).empty();
  in.skip_blanks();
  return named && (in.peek() == ':' || in.peek() == '=');
}

History read_dbcop_hist(Source& source) {
  Sessions sessions(source);
  return sessions.read([&] { parse_hist(source, sessions); });
}

}  // namespace isoproof
