#include <algorithm>
#include <array>

#include "frontend/formats/binary.h"
#include "frontend/formats/dbcop/dbcop.h"
#include "frontend/formats/register_export.h"
#include "frontend/formats/text/scanner.h"
#include "support/json_writer.h"

namespace isoproof {
namespace {

constexpr std::string_view kInfo = "isoproof";
constexpr std::string_view kNoDate = "1970-01-01T00:00:00+00:00";

struct Parameter {
  std::string_view name;
  std::size_t value;
};

std::array<Parameter, 5> parameters(const History& history, const RegisterExport& numbers) {
  std::size_t transactions = 0;
  std::size_t events = 0;
  for (const std::vector<TxnId>& session : numbers.sessions()) {
    transactions = std::max(transactions, session.size());
    for (const TxnId t : session) events = std::max(events, history.ops(t).size());
  }
  return {{{"id", 0},
           {"n_node", numbers.sessions().size()},
           {"n_variable", history.key_count()},
           {"n_transaction", transactions},
           {"n_event", events}}};
}

// In the text forms, a read of version 0 is of the initial state only if no one writes 0.
void require_distinct_initial(const History& history, const RegisterExport& numbers) {
  constexpr unsigned kRead = 1;
  constexpr unsigned kWritten = 2;
  IdVector<KeyId, unsigned> uses(history.key_count());
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (!numbers.keeps(o) || numbers.value(op) != 0) continue;
    uses[op.key()] |= op.is_read() ? kRead : kWritten;
    if (uses[op.key()] == (kRead | kWritten)) numbers.refuse_choice(op);
  }
}

void write_json_event(const RegisterExport& numbers, const Operation& op, JsonWriter& json) {
  const std::uint64_t version = numbers.value(op);
  json.object([&] {
    json.key(op.is_read() ? "Read" : "Write").object([&] {
      json.key("variable").count(numbers.key(op.key()));
      json.key("version");
      op.is_read() && version == 0 ? json.null() : json.count(version);
    });
  });
}

void write_json_session(const History& history, const RegisterExport& numbers,
                        std::span<const TxnId> session, JsonWriter& json) {
  json.break_line(1);
  json.array(session, [&](TxnId t) {
    json.break_line(2);
    json.object([&] {
      json.key("events").array(numbers.operations(t),
                               [&](OpId o) { write_json_event(numbers, history.op(o), json); });
      json.key("committed").boolean(numbers.commits(t));
    });
  });
}

bool has_only_identifiers(const History& history) {
  for (const KeyId k : history.keys()) {
    const std::string_view key = history.datum(k).text();
    const auto fits = [](char c) { return is_letter(c) || is_digit(c) || c == '_'; };
    if (history.datum(k).kind != Datum::Kind::text || key.empty() || is_digit(key[0]) ||
        !std::ranges::all_of(key, fits))
      return false;
  }
  return true;
}

}  // namespace

Notes write_dbcop_binary(const History& history, std::ostream& out) {
  const RegisterExport numbers(history, "dbcop's format", {.dirty_writes = true});
  Output output(out);
  const auto put = [&](std::uint64_t word) { put_word<std::endian::little>(output, word); };
  for (const Parameter& parameter : parameters(history, numbers)) put(parameter.value);
  for (const std::string_view text : {kInfo, kNoDate, kNoDate}) {
    put(text.size());
    output << text;
  }
  put(numbers.sessions().size());
  for (const std::vector<TxnId>& session : numbers.sessions()) {
    put(session.size());
    for (const TxnId t : session) {
      const std::vector<OpId> events = numbers.operations(t);
      put(events.size());
      for (const OpId o : events) {
        const Operation& op = history.op(o);
        output << (op.is_write() ? '\1' : '\0');
        put(numbers.key(op.key()));
        put(numbers.value(op));
        output << '\1';
      }
      output << (numbers.commits(t) ? '\1' : '\0');
    }
  }
  return numbers.notes();
}

Notes write_dbcop_json(const History& history, std::ostream& out) {
  const RegisterExport numbers(history, "dbcop's JSON",
                               {.dirty_writes = true, .misjudges_rereads = "dbcop"});
  require_distinct_initial(history, numbers);
  JsonWriter json(out);
  json.object([&] {
    json.key("params").object([&] {
      for (const auto& [name, value] : parameters(history, numbers)) json.key(name).count(value);
    });
    json.key("info").string(kInfo);
    json.key("start").string(kNoDate);
    json.key("end").string(kNoDate);
    json.key("data").array(numbers.sessions(), [&](const std::vector<TxnId>& session) {
      write_json_session(history, numbers, session, json);
    });
  });
  json.end_line();
  return numbers.notes();
}

Notes write_dbcop_hist(const History& history, std::ostream& out) {
  const bool keeps_names = has_only_identifiers(history);
  const RegisterExport numbers(
      history, "dbcop's .hist",
      {.named_keys = keeps_names, .dirty_writes = true, .misjudges_rereads = "dbcop"});
  require_distinct_initial(history, numbers);
  Output output(out);
  Separator dashes("---\n");
  for (const std::vector<TxnId>& session : numbers.sessions()) {
    output << dashes();
    for (const TxnId t : session) {
      Separator space(" ");
      output << '[';
      for (const OpId o : numbers.operations(t)) {
        const Operation& op = history.op(o);
        output << space();
        keeps_names ? output << history.datum(op.key()).text()
                    : output << 'k' << numbers.key(op.key());
        output << (op.is_read() ? "==" : ":=");
        op.is_read() && numbers.value(op) == 0 ? output << '?' : output << numbers.value(op);
      }
      output << (numbers.commits(t) ? "]\n" : "]!\n");
    }
  }
  return numbers.notes();
}

}  // namespace isoproof
