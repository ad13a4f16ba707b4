#include "frontend/formats/native/native.h"
#include "frontend/formats/output.h"
#include "frontend/formats/text/scanner.h"
#include "frontend/formats/text/words.h"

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

void write_initial(const History& history, Output& out) {
  std::vector<KeyId> keys;
  for (const KeyId k : history.keys()) {
    if (history.datum(history.initial(k)) != Datum::null()) keys.push_back(k);
  }
  if (keys.empty()) return;
  const bool as_pairs = mixes_numbers_and_numerals(history);
  Separator comma(", ");
  out << "{\"initial\": " << (as_pairs ? '[' : '{');
  for (const KeyId k : keys) {
    const Datum value = history.datum(history.initial(k));
    if (as_pairs) {
      out << comma() << '[' << history.datum(k) << ", " << value << ']';
    } else {
      out << comma() << Datum::of(to_string(history.datum(k))) << ": " << value;
    }
  }
  out << (as_pairs ? ']' : '}') << "}\n";
}

void write_transaction(const History& history, TxnId t, Output& out) {
  out << "{\"id\": " << Datum::of(history.name(t));
  if (history.names_session(t)) {
    out << ", \"session\": " << Datum::of(history.name(history.session(t)));
  }
  if (history.status(t) != Status::committed) {
    out << ", \"status\": " << Datum::of(word_for(history.status(t)));
  }
  if (const auto level = history.level(t)) out << ", \"level\": " << Datum::of(info(*level).name);
  if (const auto time = history.start(t)) out << ", \"start\": " << *time;
  if (const auto time = history.end(t)) out << ", \"end\": " << *time;
  if (const auto time = history.commit_timestamp(t)) out << ", \"commit_ts\": " << *time;
  Separator comma(", ");
  out << ", \"ops\": [";
  for (const Operation& op : history.ops(t)) {
    out << comma() << "[\"" << word_for(op.kind()) << "\", " << history.datum(op.key()) << ", ";
    out.put_value(history, op);
    out << ']';
  }
  out << "]}\n";
}

}  // namespace

Notes write_native(const History& history, std::ostream& out) {
  Output output(out);
  write_initial(history, output);
  for (const TxnId t : history.transactions()) write_transaction(history, t, output);
  return {};
}

}  // namespace isoproof
