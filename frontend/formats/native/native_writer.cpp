#include "frontend/formats/native/native.h"
#include "frontend/formats/text/scanner.h"
#include "frontend/formats/text/words.h"
#include "support/json_writer.h"

namespace isoproof {
namespace {

// An object's field "7" stands for both 7 and "7", so it cannot serve a history that has both
// kinds.
bool mixes_numbers_and_numerals(const History& history) {
  bool numbers = false;
  bool numerals = false;
  for (const KeyId k : history.keys()) {
    const Datum key = history.datum(k);
    numbers = numbers || key.kind != Datum::Kind::text;
    numerals = numerals || parse_numeral(key.text).has_value();
  }
  return numbers && numerals;
}

void write_datum(const Datum& datum, JsonWriter& json) {
  if (datum.kind == Datum::Kind::integer)
    return json.integer(static_cast<std::int64_t>(datum.bits));
  if (datum.kind == Datum::Kind::text) return json.string(datum.text);
  json.raw(to_json(datum));
}

void write_initial(const History& history, JsonWriter& json) {
  std::vector<KeyId> keys;
  for (const KeyId k : history.keys()) {
    if (history.datum(history.initial(k)) != Datum::null()) keys.push_back(k);
  }
  if (keys.empty()) return;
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
    mixes_numbers_and_numerals(history) ? json.array(keys, write_pair) : json.object(write_fields);
  });
  json.end_buffered_line();
}

void write_operation(const History& history, const Operation& op, JsonWriter& json) {
  const auto write_value = [&](ValueId value) { write_datum(history.datum(value), json); };
  json.array([&] {
    json.string(word_for(op.kind()));
    write_datum(history.datum(op.key()), json);
    if (op.kind() != OpKind::read_list) return write_value(op.value());
    json.array(history.elements(op.list()), write_value);
  });
}

void write_transaction(const History& history, TxnId t, JsonWriter& json) {
  json.object([&] {
    json.key("id").string(history.name(t));
    if (history.names_session(t)) json.key("session").string(history.name(history.session(t)));
    if (history.status(t) != Status::committed)
      json.key("status").string(word_for(history.status(t)));
    if (const auto level = history.level(t)) json.key("level").string(info(*level).name);
    if (const auto time = history.start(t)) json.key("start").integer(*time);
    if (const auto time = history.end(t)) json.key("end").integer(*time);
    if (const auto time = history.commit_timestamp(t)) json.key("commit_ts").integer(*time);
    json.key("ops").array(history.ops(t),
                          [&](const Operation& op) { write_operation(history, op, json); });
  });
  json.end_buffered_line();
}

}  // namespace

Notes write_native(const History& history, std::ostream& out) {
  JsonWriter json(out);
  write_initial(history, json);
  for (const TxnId t : history.transactions()) write_transaction(history, t, json);
  json.flush();
  return {};
}

}  // namespace isoproof
