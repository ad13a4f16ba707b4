#include <algorithm>

#include "frontend/formats/native/native.h"
#include "frontend/formats/text/scanner.h"
#include "frontend/formats/text/words.h"
#include "support/json_writer.h"

namespace isoproof {
namespace {

// An object's field "7" stands for both 7 and "7", so it cannot serve a history that has both
// kinds. Pairs also suit composite keys better.
bool needs_pairs(const History& history) {
  bool numbers = false;
  bool numerals = false;
  for (const KeyId k : history.keys()) {
    const Datum key = history.datum(k);
    if (k == history.scan_key()) continue;
    if (key.kind == Datum::Kind::json) return true;
    numbers = numbers || key.kind != Datum::Kind::text;
    numerals = numerals || parse_numeral(key.text()).has_value();
  }
  return numbers && numerals;
}

void write_datum(const Datum& datum, JsonWriter& json) {
  if (datum.kind == Datum::Kind::integer)
    return json.integer(static_cast<std::int64_t>(datum.bits()));
  if (datum.kind == Datum::Kind::text) return json.string(datum.text());
  json.raw(to_json(datum));
}

// Those whose arrays a reader would take for lists, since none is written to them.
std::vector<KeyId> registers_to_declare(const History& history) {
  enum class Arrays : std::uint8_t { none, seen, written };
  IdVector<KeyId, Arrays> arrays(history.key_count(), Arrays::none);
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (history.is_list(op.key()) || !history.datum(history.named_value(op)).is_array()) continue;
    arrays[op.key()] = std::max(arrays[op.key()], op.is_write() ? Arrays::written : Arrays::seen);
  }
  std::vector<KeyId> keys;
  for (const KeyId k : history.keys()) {
    const bool has_arrays =
        arrays[k] == Arrays::seen || history.datum(history.initial(k)).is_array();
    if (has_arrays && arrays[k] != Arrays::written) keys.push_back(k);
  }
  return keys;
}

void write_operation(const History& history, OpId o, JsonWriter& json) {
  if (history.op(o).in_scan()) return;
  json.array([&] {
    json.string(history.op(o).verb());
    write_key(history, o, json);
    write_value(history, o, json);
  });
}

void write_transaction(const History& history, TxnId t, JsonWriter& json) {
  json.object([&] {
    json.key("id").string(history.name(t));
    write_details(history, t, json);
    if (!history.server(t).empty()) json.key("server").string(history.server(t));
    json.key("ops").array(history.op_ids(t), [&](OpId o) { write_operation(history, o, json); });
  });
  json.end_buffered_line();
}

void write_fault(const Fault& fault, JsonWriter& json) {
  json.object([&] {
    json.key("fault").string(fault.name);
    json.key("start").integer(fault.start);
    if (fault.end) json.key("end").integer(*fault.end);
  });
}

}  // namespace

void write_initial_line(const History& history, JsonWriter& json) {
  std::vector<KeyId> keys;
  for (const KeyId k : history.keys()) {
    if (history.datum(history.initial(k)) != Datum::null()) keys.push_back(k);
  }
  const std::vector<KeyId> registers = registers_to_declare(history);
  if (keys.empty() && registers.empty()) return;
  const auto write_pair = [&](KeyId k) {
    json.array([&] {
      write_datum(history.datum(k), json);
      write_datum(history.datum(history.initial(k)), json);
    });
  };
  const auto write_fields = [&] {
    for (const KeyId k : keys) {
      write_datum(history.datum(history.initial(k)), json.key(to_string(history.datum(k))));
    }
  };
  json.object([&] {
    json.key("initial");
    needs_pairs(history) ? json.array(keys, write_pair) : json.object(write_fields);
    if (registers.empty()) return;
    json.key("registers").array(registers, [&](KeyId k) { write_datum(history.datum(k), json); });
  });
  json.end_buffered_line();
}

void write_key(const History& history, OpId o, JsonWriter& json) {
  if (history.op(o).is_scan()) return json.raw(to_json(history.standalone_query(o)));
  write_datum(history.datum(history.op(o).key()), json);
}

void write_value(const History& history, OpId o, JsonWriter& json) {
  const Operation& op = history.op(o);
  const auto write_one = [&](ValueId value) { write_datum(history.datum(value), json); };
  if (op.is_scan()) {
    return json.array(history.rows_of_scan(o), [&](OpId row) {
      json.array([&] {
        write_key(history, row, json);
        write_one(history.op(row).value());
      });
    });
  }
  if (!op.reads_list()) return write_one(history.named_value(op));
  json.array(history.elements(op.list()), write_one);
}

void write_details(const History& history, TxnId t, JsonWriter& json) {
  if (history.names_session(t)) json.key("session").string(history.name(history.session(t)));
  if (history.status(t) != Status::committed)
    json.key("status").string(word_for(history.status(t)));
  if (const auto level = history.level(t)) json.key("level").string(info(*level).name);
  if (const auto time = history.start(t)) json.key("start").integer(*time);
  if (const auto time = history.end(t)) json.key("end").integer(*time);
  if (const auto time = history.commit_timestamp(t)) json.key("commit_ts").integer(*time);
}

Notes write_native(const History& history, std::ostream& out) {
  JsonWriter json(out);
  write_initial_line(history, json);
  for (const TxnId t : history.transactions()) write_transaction(history, t, json);
  for (const Fault& fault : history.faults()) {
    write_fault(fault, json);
    json.end_buffered_line();
  }
  json.flush();
  return {};
}

}  // namespace isoproof
