#include "frontend/formats/native/native_parser.h"

#include <fmt/core.h>

#include <array>
#include <bit>

#include "frontend/formats/text/queries.h"

namespace isoproof {

// Those from `initial` on may stand on the initial state's line.
enum class NativeParser::Field : std::uint8_t {
  id,
  session,
  start,
  end,
  ops,
  status,
  commit_ts,
  level,
  operations,
  outcome,
  committed,
  is_committed,
  success,
  ok,
  aborted,
  server,
  fault,
  initial,
  registers,
  table
};

namespace {

constexpr std::array<std::string_view, 20> kFields{
    "id",      "session",    "start",   "end",       "ops",          "status",  "commit_ts",
    "level",   "operations", "outcome", "committed", "is_committed", "success", "ok",
    "aborted", "server",     "fault",   "initial",   "registers",    "table"};

// Of an operation that is written as an object.
enum class OpField : std::uint8_t { op, type, f, key, value, table, success, query, rows };
constexpr std::array<std::string_view, 9> kOpFields{"op",    "type",    "f",     "key", "value",
                                                    "table", "success", "query", "rows"};

constexpr std::string_view kKey = "a key (any JSON but null)";

// Strings without escapes, integers without a sign, and null.
[[gnu::always_inline]] inline bool take_plain_datum(Scanner& in, Datum& datum) {
  if (!in.take(',')) return false;
  in.take(' ');
  if (std::uint64_t number = 0; in.take_unsigned(number)) {
    datum = Datum::of_unsigned(number);
    return true;
  }
  if (!in.take('"')) return in.take("null");
  datum = Datum::of(in.take_while(is_plain_in_string));
  return in.take('"');
}

// Nearly all of a long file is reads and writes as programs print them: ["r", 12, null]. This is a
// short cut for those. It returns their length, and zero for anything else.
[[gnu::always_inline]] inline std::size_t take_plain_op(std::string_view text, DraftOp& op) {
  Scanner in(text);
  if (!in.take("[\"")) return 0;
  // Which of the two it is cannot be predicted, so it must not be a branch.
  const bool writes = in.peek() == 'w';
  if (in.peek() - (writes ? 'w' - 'r' : 0) != 'r') return 0;
  op.kind = writes ? OpKind::write : OpKind::read;
  in.skip();
  const bool plain = in.take('"') && take_plain_datum(in, op.key) &&
                     op.key.kind != Datum::Kind::null && take_plain_datum(in, op.value) &&
                     in.take(']');
  return plain ? in.offset() : 0;
}

bool scans_name_tables(const Drafts& drafts, std::size_t first_op) {
  return std::ranges::any_of(std::span(drafts.ops).subspan(first_op), [](const DraftOp& op) {
    return op.query != nullptr && op.query->table != Datum::null();
  });
}

void parse_target(JsonScanner& json, DraftOp& op, Drafts& drafts) {
  if (op.kind != OpKind::scan) return void(op.key = json.datum(kKey));
  op.query = &drafts.queries.emplace_back(parse_json_query(json));
}

}  // namespace

NativeParser::NativeParser(Source& source, Clocks& clocks, TableNames& tables)
    : source_(source),
      clocks_(clocks),
      tables_(tables),
      json_(source.bytes()),
      fields_(source, kFields),
      op_fields_(source, kOpFields),
      initial_(source) {}

NativeParser::NativeParser(Source& piece, Clocks& clocks, TableNames& tables,
                           const NativeParser& whole)
    : source_(piece),
      clocks_(clocks),
      tables_(tables),
      json_(piece.bytes(), 0),
      fields_(piece, whole.fields_),
      op_fields_(piece, whole.op_fields_),
      initial_(piece),
      in_array_(whole.in_array_),
      started_in_array_(whole.in_array_) {}

bool NativeParser::skip_piece(const NativeParser& other) {
  if (other.has_other_records_ || other.source_.has_warnings() ||
      other.started_in_array_ != in_array_ || other.in_array_ != in_array_ ||
      other.clocks_ != clocks_ || other.tables_.names() != tables_.names() ||
      (other.json_.rounded_number() && !json_.rounded_number()))
    return false;
  json_.skip_lines(other.json_.offset(), other.json_.line());
  has_transactions_ = true;
  return true;
}

void NativeParser::parse_record(Drafts& drafts) {
  json_.keep_text_in(drafts.kept);
  TransactionHeader& header = drafts.open();
  header.line = json_.line();
  const std::size_t first_op = drafts.ops.size();
  Datum table;
  std::optional<std::string_view> fault;
  bool has_ops = false;
  claims_ = {};
  is_unsure_ = false;
  own_tables_.clear();
  has_failed_ops_ = false;
  const FieldSet seen = fields_.read_object<Field>(
      json_, R"(a transaction such as {"ops": [["w", "x", 1]]})", [&](Field field) {
        if (field == Field::operations && (has_ops || json_.peek() != '['))
          return fields_.ignore(json_, "operations");
        if (field == Field::ops || field == Field::operations) {
          if (std::exchange(has_ops, true))
            json_.refuse(R"("ops" and "operations" mean the same; keep one)");
          return parse_ops(drafts);
        }
        if (field >= Field::outcome && field <= Field::aborted) return parse_outcome(field);
        if (json_.take_null()) return;
        if (field == Field::server) return void(header.server = parse_label("server").value_or(""));
        if (field == Field::fault) return void(fault = parse_label("fault"));
        if (field == Field::table) return void(table = json_.datum("a table's name"));
        if (field >= Field::initial) return parse_initial(field, drafts);
        parse_detail(field, header, drafts.kept);
      });
  has_other_records_ |= !has_ops || seen.has(Field::initial) || seen.has(Field::registers);
  if (seen.has(Field::initial) || (seen.has(Field::registers) && !seen.has(Field::ops))) {
    if (std::countr_zero(seen.bits) < static_cast<int>(Field::outcome)) {
      refuse_line(header.line, R"("initial" needs a line of its own)");
    }
    return initial_.set_table(table);
  }
  if (fault && !has_ops) return add_fault(*fault, header);
  if (fault)
    source_.warn_once(header.line, R"(the field 'fault' is ignored on a line that has "ops")");
  if (seen.size() == 0 && !has_transactions_) fields_.refuse_slip_for("initial", header.line);
  if (!has_ops) fields_.require(seen, Field::ops, header.line);
  if (seen.has(Field::table) || !own_tables_.empty() || tables_.has_several() ||
      (!drafts.queries.empty() && !tables_.names().empty() &&
       scans_name_tables(drafts, first_op))) {
    qualify_keys(drafts, first_op, table);
  }
  header.status =
      claims_.resolve(header.line).value_or(is_unsure_ ? Status::unknown : Status::committed);
  if (has_failed_ops_ && header.status != Status::aborted) {
    source_.warn(fmt::format("line {}: this transaction's operations that failed are left out",
                             header.line));
  }
  drafts.close();
  has_transactions_ = true;
}

std::optional<std::string_view> NativeParser::parse_label(std::string_view field) {
  if (json_.peek() == '"') return json_.text("a name");
  fields_.ignore(json_, field);
  return std::nullopt;
}

void NativeParser::add_fault(std::string_view name, const TransactionHeader& times) {
  if (!times.start) refuse_line(times.line, R"(a fault needs a "start")");
  if (times.end && *times.end < *times.start)
    refuse_line(times.line, "the fault ends before its start");
  faults_.push_back({std::string(name), *times.start, times.end});
}

void NativeParser::qualify_keys(Drafts& drafts, std::size_t first_op, const Datum& table) {
  std::size_t end = drafts.elements.size();
  for (std::size_t i = first_op; i < drafts.ops.size(); ++i) end -= drafts.ops[i].length;
  for (std::size_t i = first_op; i < drafts.ops.size(); ++i) {
    const auto own = own_tables_.find(i);
    const Datum& name = own == own_tables_.end() ? table : own->second;
    DraftOp& op = drafts.ops[i];
    end += op.length;
    if (op.query == nullptr) {
      op.key = tables_.qualify(name, op.key, json_.record_line(), drafts.kept);
    } else {
      tables_.qualify(name, *op.query, std::span(drafts.elements).first(end).last(op.length),
                      json_.record_line(), drafts.kept);
    }
  }
}

// The fields that tell the outcome in other words than "status".
void NativeParser::parse_outcome(Field field) {
  const std::uint32_t line = json_.line();
  const Datum value = json_.value("true or false");
  if (value == Datum::null()) {
    is_unsure_ = is_unsure_ || (field != Field::outcome && field != Field::aborted);
    return;
  }
  const std::string word = to_string(value);
  if (claims_.take(field == Field::aborted ? claims_.aborted : claims_.committed, word)) return;
  source_.warn(fmt::format("line {}: the field '{}' is ignored, since {} is no outcome", line,
                           kFields[static_cast<std::size_t>(field)], excerpt(word)));
}

void NativeParser::parse_detail(Field field, TransactionHeader& header, KeptText& kept) {
  const std::uint32_t line = json_.line();
  switch (field) {
    case Field::id:
      header.name = parse_name("an id (a string or an integer)", kept);
      break;
    case Field::session:
      header.session = parse_name("a session (a string or an integer)", kept);
      break;
    case Field::status:
      claims_.take(parse_status(json_.text("a status such as \"aborted\""), line));
      break;
    case Field::level:
      header.level = parse_level(json_.text("a level such as \"serializable\""), line);
      break;
    case Field::commit_ts:
      header.commit_timestamp = parse_time(clocks_.database);
      break;
    default:
      (field == Field::start ? header.start : header.end) = parse_time(clocks_.client);
  }
}

Time NativeParser::parse_time(TimeReader& clock) {
  Scanner ahead(json_.rest());
  if (std::uint64_t time = 0;
      clock.counts_plainly() && ahead.take_unsigned(time) && time >> 63 == 0) {
    json_.skip(ahead.offset());
    json_.skip_space();
    return static_cast<Time>(time);
  }
  const std::uint32_t line = json_.line();
  return clock.read(json_.spelling("a time"), line);
}

std::string_view NativeParser::parse_name(std::string_view what, KeptText& kept) {
  if (json_.peek() == '"') return json_.text(what);
  const std::string_view ahead = json_.rest();
  if (std::uint64_t number = 0; json_.take_unsigned(number)) {
    const std::string_view digits(ahead.data(), json_.rest().data());
    json_.skip_space();
    return digits;
  }
  if (const std::string_view digits = Scanner(ahead).number_token(); is_huge_integer(digits))
    return json_.spelling(what);
  const Datum number = json_.integer(what);
  const std::string_view spelt = ahead.substr(0, ahead.size() - json_.rest().size());
  json_.skip_space();
  return spelt.find('.') == std::string_view::npos ? spelt : kept.emplace_back(to_string(number));
}

void NativeParser::parse_ops(Drafts& drafts) {
  json_.each_item("an array of operations", [&] {
    DraftOp& op = drafts.ops.emplace_back();
    if (const std::size_t length = take_plain_op(json_.rest(), op); length > 0) {
      json_.skip(length);
      json_.skip_space();
    } else {
      op = json_.peek() == '{' ? parse_op_object(drafts) : parse_op(drafts);
    }
    check_record_size(json_);
  });
}

DraftOp NativeParser::parse_op(Drafts& drafts) {
  json_.expect('[', R"(an operation such as ["r", "x", 1])");
  const std::string_view word = json_.text(R"("r", "w", "append" or "scan")");
  const bool deletes = is_delete(word);
  DraftOp op{.kind = deletes ? OpKind::write : parse_operation(word, json_.line()),
             .is_insert = is_insert(word)};
  json_.expect(',', "',' and the operation's key");
  parse_target(json_, op, drafts);
  if (deletes) {
    if (json_.take_token(',')) json_.take_null();
  } else {
    json_.expect(',', "',' and the operation's value");
    parse_value(json_, op, drafts.elements);
  }
  json_.expect_closer(']', "']' after the operation's value");
  return op;
}

DraftOp NativeParser::parse_op_object(Drafts& drafts) {
  const std::uint32_t line = json_.line();
  DraftOp op;
  std::optional<std::string_view> word;
  // What these mean depends on the verb, which may follow them.
  std::array<std::optional<JsonScanner>, kOpFields.size()> places;
  const auto at = [&](OpField field) -> std::optional<JsonScanner>& {
    return places[static_cast<std::size_t>(field)];
  };
  const FieldSet seen = op_fields_.read_object<OpField>(json_, "", [&](OpField field) {
    if (field == OpField::key || field == OpField::value || field >= OpField::query) {
      at(field) = json_;
      json_.skip_value();
    } else if (field == OpField::table) {
      own_tables_[drafts.ops.size() - 1] = json_.value("a table's name");
    } else if (field == OpField::success) {
      op.has_failed = !parse_success();
      has_failed_ops_ |= op.has_failed;
    } else {
      const std::string_view verb = json_.text("a verb");
      if (word &&
          (find_operation(verb) != find_operation(*word) || is_delete(verb) != is_delete(*word))) {
        source_.warn_once(line,
                          "an operation's 'op', 'type' and 'f' differ; 'op' or else the first "
                          "counts, and the rest are ignored");
      }
      if (!word || field == OpField::op) word = verb;
    }
  });
  if (!word) op_fields_.require(seen, OpField::op, line);
  op.kind = is_delete(*word) ? OpKind::write : parse_operation(*word, line);
  op.is_insert = is_insert(*word);
  // A scan has these two for its key and value.
  const auto place_of = [&](OpField plain, OpField of_scan) -> JsonScanner& {
    const bool is_scan = op.kind == OpKind::scan;
    if (!is_scan && seen.has(of_scan))
      op_fields_.ignore(*at(of_scan), kOpFields[static_cast<std::size_t>(of_scan)]);
    if (is_scan && seen.has(of_scan) && seen.has(plain) && !at(plain)->take_null())
      source_.warn_once(line, "a scan's 'key' and 'value' are ignored beside 'query' and 'rows'");
    const OpField field = is_scan && (seen.has(of_scan) || !seen.has(plain)) ? of_scan : plain;
    op_fields_.require(seen, field, line);
    return *at(field);
  };
  parse_target(place_of(OpField::key, OpField::query), op, drafts);
  if (!is_delete(*word)) {
    parse_value(place_of(OpField::value, OpField::rows), op, drafts.elements);
  } else if (seen.has(OpField::value) && !at(OpField::value)->take_null()) {
    source_.warn_once(line, kDeleteValueWarning);
  }
  return op;
}

bool NativeParser::parse_success() {
  const std::uint32_t line = json_.line();
  const std::string word = to_string(json_.value("true or false"));
  if (const std::optional<bool> success = find_success(word)) return *success;
  if (const std::optional<Status> status = find_status(word)) {
    claims_.take(*status);
  } else if (word != "null") {
    source_.warn_once(line,
                      "an operation's 'success' is ignored, since it is neither true nor false");
  }
  return true;
}

void NativeParser::parse_initial(Field field, Drafts& drafts) {
  if (field == Field::initial && (has_transactions_ || initial_.is_given())) {
    json_.refuse("the initial state must be given once, before the first transaction");
  }
  if (field == Field::initial) {
    initial_.parse(json_);
  } else if (json_.peek() == '[') {
    initial_.parse_registers(json_);
  } else {
    fields_.ignore(json_, "registers");
  }
  json_.keep_text_in(drafts.kept);
}

}  // namespace isoproof
