#include <fmt/core.h>

#include <array>
#include <unordered_set>

#include "frontend/formats/drafts.h"
#include "frontend/formats/native/native.h"
#include "frontend/formats/text/json_fields.h"
#include "frontend/formats/text/times.h"
#include "frontend/formats/text/words.h"

namespace isoproof {
namespace {

enum class Field : std::uint8_t { id, session, start, end, ops, status, commit_ts, level, initial };
constexpr std::array<std::string_view, 9> kFields{"id",     "session",   "start", "end",    "ops",
                                                  "status", "commit_ts", "level", "initial"};

constexpr std::string_view kKey = "a key (a string or an integer)";
constexpr std::string_view kValue = "a value (a string or an integer)";

struct InitialState {
  struct Entry {
    Datum key;
    Datum value;
  };
  std::uint32_t line = 0;
  // Given as an object, whose field "7" is the only way to name the integer key 7.
  bool keys_are_fields = false;
  std::vector<Entry> entries;
  KeptText kept;
};

// Strings without escapes and integers of up to 18 digits.
[[gnu::always_inline]] inline bool take_plain_datum(Scanner& in, Datum& datum) {
  if (!in.take(',')) return false;
  in.take(' ');
  if (in.take('"')) {
    datum = Datum::of(in.take_while(is_plain_in_string));
    return in.take('"');
  }
  if (const std::optional<std::int64_t> number = in.short_integer()) {
    datum = Datum::of(*number);
    return true;
  }
  return in.take("null");
}

// Nearly all of a long file is reads and writes as programs print them: ["r", 12, null]. This is a
// short cut for those. It returns their length, and zero for anything else.
std::size_t take_plain_op(std::string_view text, DraftOp& op) {
  Scanner in(text);
  if (!in.take("[\"")) return 0;
  op.kind = in.peek() == 'w' ? OpKind::write : OpKind::read;
  const bool plain = (in.take('w') || in.take('r')) && in.take('"') &&
                     take_plain_datum(in, op.key) && op.key.kind != Datum::Kind::null &&
                     take_plain_datum(in, op.value) && in.take(']');
  return plain ? in.offset() : 0;
}

class NativeParser {
 public:
  NativeParser(Source& source, Clocks& clocks)
      : source_(source), clocks_(clocks), json_(source.bytes()), fields_(source, kFields) {}

  // Returns false after the last record.
  bool parse_some(Drafts& drafts) {
    json_.keep_text_in(drafts.kept);
    try {
      while (find_record()) {
        parse_record(drafts);
        if (!drafts.is_full()) continue;
        drafts.progress = source_.share_before(json_.offset());
        return true;
      }
    } catch (const CutShort& cut) {
      source_.cut_short(cut.place());
    }
    return false;
  }

  const InitialState& initial() const { return initial_; }

 private:
  // Records may also be the items of an array.
  bool find_record() {
    while (json_.skip_to_content()) {
      json_.start_record();
      source_.advance_to(json_.offset());
      if (json_.take(in_array_ ? ']' : '[')) {
        in_array_ = !in_array_;
      } else if (!json_.take(',')) {
        return true;
      }
    }
    if (in_array_) json_.expected("']'");
    return false;
  }

  void parse_record(Drafts& drafts) {
    TransactionHeader header{.line = json_.line()};
    const FieldSet seen = fields_.read_object<Field>(
        json_, R"(a transaction such as {"ops": [["w", "x", 1]]})", [&](Field field) {
          if (field == Field::ops) return parse_ops(drafts);
          if (json_.take_null()) return;
          if (field == Field::initial) return parse_initial(drafts);
          parse_detail(field, header, drafts.kept);
        });
    if (seen.has(Field::initial)) {
      if (seen.size() > 1) refuse_line(header.line, R"("initial" needs a line of its own)");
      return;
    }
    if (seen.size() == 0 && !has_transactions_) fields_.refuse_slip_for("initial", header.line);
    fields_.require(seen, Field::ops, header.line);
    drafts.close(header);
    has_transactions_ = true;
  }

  void parse_detail(Field field, TransactionHeader& header, KeptText& kept) {
    const std::uint32_t line = json_.line();
    switch (field) {
      case Field::id:
        header.name = parse_name("an id (a string or an integer)", kept);
        break;
      case Field::session:
        header.session = parse_name("a session (a string or an integer)", kept);
        break;
      case Field::status:
        header.status = parse_status(json_.text("a status such as \"aborted\""), line);
        break;
      case Field::level:
        header.level = parse_level(json_.text("a level such as \"serializable\""), line);
        break;
      case Field::commit_ts:
        header.commit_timestamp = clocks_.database.read(json_.spelling("a time"), line);
        break;
      default:
        (field == Field::start ? header.start : header.end) =
            clocks_.client.read(json_.spelling("a time"), line);
    }
  }

  std::string_view parse_name(std::string_view what, KeptText& kept) {
    if (json_.peek() == '"') return json_.text(what);
    const std::string_view ahead = json_.rest();
    const Datum number = json_.integer(what);
    const std::string_view spelt = ahead.substr(0, ahead.size() - json_.rest().size());
    json_.skip_space();
    return spelt.find('.') == std::string_view::npos ? spelt : kept.emplace_back(to_string(number));
  }

  void parse_ops(Drafts& drafts) {
    json_.each_item("an array of operations", [&] {
      DraftOp& op = drafts.ops.emplace_back();
      if (const std::size_t length = take_plain_op(json_.rest(), op); length > 0) {
        json_.skip(length);
        json_.skip_space();
      } else {
        op = parse_op(drafts.elements);
      }
      check_record_size(json_);
    });
  }

  DraftOp parse_op(std::vector<Datum>& elements) {
    json_.expect('[', R"(an operation such as ["r", "x", 1])");
    DraftOp op{parse_operation(json_.text(R"("r", "w" or "append")"), json_.line())};
    json_.expect(',', "',' and the operation's key");
    op.key = json_.datum(kKey);
    json_.expect(',', "',' and the operation's value");
    if (op.kind == OpKind::read && json_.peek() == '[') {
      parse_list(op, elements);
    } else if (op.kind == OpKind::append || !json_.take_null()) {
      op.value = json_.datum(kValue);
    }
    json_.expect_closer(']', "']' after the operation's value");
    return op;
  }

  void parse_list(DraftOp& op, std::vector<Datum>& elements) {
    op.kind = OpKind::read_list;
    json_.each_item("", [&] {
      elements.push_back(json_.datum("a list element (a string or an integer)"));
      ++op.length;
      check_record_size(json_);
    });
  }

  // Either {"x": 1} or [["x", 1]].
  void parse_initial(Drafts& drafts) {
    if (has_transactions_ || initial_.line != 0) {
      json_.refuse("the initial state must be given once, before the first transaction");
    }
    initial_.line = json_.record_line();
    initial_.keys_are_fields = json_.peek() != '[';
    json_.keep_text_in(initial_.kept);
    if (initial_.keys_are_fields) {
      json_.each_field(R"(an initial state such as {"x": 1})",
                       [&](std::string_view key) { parse_initial_value(Datum::of(key)); });
    } else {
      json_.each_item("", [&] {
        json_.expect('[', "a [key, value] pair");
        const Datum key = json_.datum(kKey);
        json_.expect(',', "','");
        parse_initial_value(key);
        json_.expect_closer(']', "']'");
      });
    }
    json_.keep_text_in(drafts.kept);
  }

  void parse_initial_value(const Datum& key) {
    source_.advance_to(json_.offset());
    Datum value;
    if (json_.take_token('[')) {
      json_.expect(']', "']', since every list starts empty");
    } else if (!json_.take_null()) {
      value = json_.datum(kValue);
    }
    initial_.entries.push_back({key, value});
  }

  Source& source_;
  Clocks& clocks_;
  JsonScanner json_;
  JsonFields fields_;
  InitialState initial_;
  bool in_array_ = false;
  bool has_transactions_ = false;
};

// Comes last, when it is known which of 7 and "7" the transactions use.
void apply(const InitialState& initial, HistoryBuilder& builder) {
  std::vector<bool> given;
  const auto set = [&](KeyId key, const InitialState::Entry& entry) {
    if (builder.is_list(key) && entry.value != Datum::null()) {
      refuse_line(initial.line, fmt::format("key {} has an initial value, but is used as a list, "
                                            "and every list starts empty",
                                            to_json(entry.key)));
    }
    if (index(key) >= given.size()) given.resize(2 * index(key) + 1);
    if (given[index(key)]) {
      refuse_line(initial.line, fmt::format("key {} has two initial values", to_json(entry.key)));
    }
    given[index(key)] = true;
    builder.set_initial(key, entry.value);
  };
  for (const InitialState::Entry& entry : initial.entries) {
    const std::optional<Datum> number =
        initial.keys_are_fields ? parse_numeral(entry.key.text) : std::nullopt;
    const KeyId as_number = number ? builder.find_key(*number) : kNone<KeyId>;
    if (as_number != kNone<KeyId>) set(as_number, entry);
    if (as_number == kNone<KeyId> || builder.find_key(entry.key) != kNone<KeyId>) {
      set(builder.key(entry.key), entry);
    }
  }
}

// A logger that quotes its numbers only at times would split one key in two.
void warn_of_twin_keys(const History& history, Source& source) {
  std::unordered_set<std::uint64_t> numerals;
  for (const KeyId k : history.keys()) {
    if (const auto number = parse_numeral(history.datum(k).text)) numerals.insert(number->bits);
  }
  for (const KeyId k : history.keys()) {
    const Datum key = history.datum(k);
    if (key.kind == Datum::Kind::text || !numerals.contains(key.bits)) continue;
    return source.warn(fmt::format("both {0} and \"{0}\" are used as keys, and count as two keys",
                                   to_string(key)));
  }
}

}  // namespace

bool looks_like_native(std::string_view head) {
  const JsonOutline outline = outline_json(head);
  return outline.has("ops") || outline.has("initial");
}

History read_native(Source& source) {
  return read_with_clocks(source, [&](Clocks& clocks) {
    NativeParser parser(source, clocks);
    HistoryBuilder builder;
    parse_and_build(
        [&](Drafts& drafts) { return parser.parse_some(drafts); },
        [&](const Drafts& drafts) { drafts.add_to(builder, source.options().deadline); });
    apply(parser.initial(), builder);
    History history = std::move(builder).finish();
    warn_of_twin_keys(history, source);
    return history;
  });
}

}  // namespace isoproof
