// Writes a history as an invocation and a completion for each transaction.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ostream>
#include <string>

#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/jepsen/schedule.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof::jepsen {
namespace {

// All that differs between the syntaxes.
struct Syntax {
  std::string_view name_open, name_close, after_field, separator;
  std::string_view file_open, between_operations, file_close;
  bool is_edn = true;
  // Columns in place of a map.
  bool is_text = false;
};
constexpr Syntax kEdn{":", "", " ", " ", "", "\n", "\n"};
constexpr Syntax kJson{"\"", "\"", ": ", ", ", "[", ",\n ", "]\n", false};
constexpr Syntax kColumns{":", "", " ", " ", "", "\n", "\n", true, true};

template <typename Ids, typename Predicate>
bool any(const Ids& ids, const Predicate& predicate) {
  for (const auto id : ids) {
    if (predicate(id)) return true;
  }
  return false;
}

bool is_unknown_with_reads(const History& history, TxnId t) {
  return history.status(t) == Status::unknown &&
         std::ranges::any_of(history.ops(t), &Operation::is_read);
}

// Elle takes only transactions, so :read, :write and :cas are kept for the histories that came
// from them, or that need a :cas to carry the read of an unknown outcome.
bool wants_register_form(const History& history) {
  const auto transactions = history.transactions();
  if (any(transactions, [&](TxnId t) { return !is_register_operation(history, t); })) return false;
  // Collections would blur which part of a :value is the key.
  const auto is_collection = [&](auto id) {
    const Datum datum = history.datum(id);
    return datum.kind == Datum::Kind::json && (datum.text()[0] == '[' || datum.text()[0] == '{');
  };
  if (any(history.keys(), is_collection) || any(ids<ValueId>(history.value_count()), is_collection))
    return false;
  return is_single_register(history) || any(transactions, [&](TxnId t) {
           return is_unknown_with_reads(history, t) && history.ops(t).size() == 2;
         });
}

bool is_process_number(std::string_view name) {
  return !name.empty() && name.size() <= 9 && (name == "0" || name[0] != '0') &&
         name.find_first_not_of("0123456789") == std::string_view::npos;
}

class HistoryWriter {
 public:
  HistoryWriter(const History& history, const Syntax& syntax)
      : history_(history),
        syntax_(syntax),
        register_form_(wants_register_form(history)),
        keeps_sessions_(!any(history.sessions(),
                             [&](SessionId s) { return !is_process_number(history.name(s)); })) {}

  Notes write(std::ostream& out) {
    refuse_sets_of_values(history_, "Jepsen's form");
    refuse_apparent_lists();
    const Schedule lines = schedule(history_);
    out << syntax_.file_open;
    for (std::size_t i = 0; i < lines.events.size(); ++i) {
      line_ = i == 0 ? "" : syntax_.between_operations;
      operation(i, lines.events[i]);
      out << line_;
    }
    out << syntax_.file_close;
    return notes(lines.is_exact);
  }

 private:
  void name(std::string_view text) {
    line_.append(syntax_.name_open).append(text).append(syntax_.name_close);
  }

  void field(std::string_view text) {
    if (syntax_.is_text) return void(line_ += text == "process" ? "" : "\t");
    line_ += line_.ends_with('{') ? "" : ", ";
    name(text);
    line_ += syntax_.after_field;
  }

  // Precedes each member of a sequence.
  void member() { line_ += line_.ends_with('[') ? "" : syntax_.separator; }

  void datum(const Datum& datum) { line_ += syntax_.is_edn ? to_edn(datum) : to_json(datum); }

  // Jepsen's registers start as nil, so a key's initial value and nil trade places.
  Datum value_of(const Operation& op) const {
    const Datum initial = history_.datum(history_.initial(op.key()));
    const Datum own = history_.datum(op.value());
    return own == initial ? Datum::null() : own == Datum::null() ? initial : own;
  }

  void value(const Operation& op) { datum(value_of(op)); }

  // Without its initial value, only a write of an array tells a register of arrays from a list.
  void refuse_apparent_lists() const {
    IdVector<KeyId, bool> gets_array(history_.key_count());
    for (const OpId o : ids<OpId>(history_.operation_count())) {
      const Operation& op = history_.op(o);
      if (op.kind() == OpKind::write && value_of(op).is_array()) gets_array[op.key()] = true;
    }
    for (const OpId o : ids<OpId>(history_.operation_count())) {
      const Operation& op = history_.op(o);
      if (op.kind() != OpKind::read || gets_array[op.key()] || !value_of(op).is_array()) continue;
      throw InputError(
          fmt::format("Jepsen's form would make a list of key {}, which is read as an array that "
                      "is not written to it",
                      to_json(history_.datum(op.key()))));
    }
  }

  void operation(std::size_t position, const Event& event) {
    constexpr std::array<std::string_view, 3> kOutcomes{"ok", "fail", "info"};
    const TxnId t = event.transaction;
    const SessionId s = history_.session(t);
    const bool shows_reads = event.is_completion && history_.status(t) == Status::committed;
    const auto type = [&] {
      field("type");
      name(event.is_completion ? kOutcomes[static_cast<std::size_t>(history_.status(t))]
                               : "invoke");
    };
    if (!syntax_.is_text) {
      line_ += '{';
      field("index");
      line_ += std::to_string(position);
      type();
    }
    field("process");
    line_ += keeps_sessions_ ? std::string(history_.name(s)) : std::to_string(index(s));
    if (syntax_.is_text) type();
    const bool is_read_without_result =
        history_.ops(t).empty() && history_.status(t) != Status::committed;
    if (register_form_ && (is_read_without_result || !history_.ops(t).empty())) {
      register_operation(history_.ops(t), shows_reads);
    } else {
      transaction(history_.ops(t), shows_reads);
    }
    if (syntax_.is_text) return;
    field("name");
    line_ += json_string(history_.name(t)) + '}';
  }

  void transaction(std::span<const Operation> ops, bool shows_reads) {
    field("f");
    name("txn");
    field("value");
    line_ += '[';
    for (const Operation& op : ops) {
      member();
      line_ += '[';
      name(op.verb());
      member();
      datum(history_.datum(op.key()));
      member();
      argument(op, shows_reads);
      line_ += ']';
    }
    line_ += ']';
  }

  void argument(const Operation& op, bool shows_reads) {
    if (op.is_read() && !shows_reads) return datum(Datum::null());
    if (!op.reads_list()) return value(op);
    line_ += '[';
    for (const ValueId element : history_.elements(op.list())) {
      member();
      datum(history_.datum(element));
    }
    line_ += ']';
  }

  void register_operation(std::span<const Operation> ops, bool shows_reads) {
    field("f");
    name(ops.size() == 2 ? "cas" : !ops.empty() && ops[0].is_write() ? "write" : "read");
    field("value");
    if (ops.empty()) return datum(Datum::null());
    const bool names_key = !is_single_register(history_);
    if (names_key) {
      line_ += '[';
      datum(history_.datum(ops[0].key()));
      member();
    }
    if (ops.size() == 2) {
      line_ += '[';
      value(ops[0]);
      member();
      value(ops[1]);
      line_ += ']';
    } else {
      argument(ops[0], shows_reads);
    }
    if (names_key) line_ += ']';
  }

  Notes notes(bool keeps_real_time) const {
    const History& h = history_;
    const auto loses_reads = [&](TxnId t) {
      return is_unknown_with_reads(h, t) && !(register_form_ && h.ops(t).size() == 2);
    };
    const auto leaves_session = [&](TxnId t) {
      return h.status(t) == Status::unknown && h.members(h.session(t)).back() != t &&
             std::ranges::any_of(h.ops(t), &Operation::is_write);
    };
    Notes notes;
    const auto note = [&](bool applies, const char* text) {
      if (applies) notes.emplace_back(text);
    };
    note(syntax_.is_text, "The names of transactions are lost.");
    note(!h.has_times(),
         "The history has no times, but Jepsen takes the order of the lines for real time: do not "
         "check the result at a real-time level.");
    note(h.has_times() && !keeps_real_time,
         "The real-time order has changed, because times are missing or a session's transactions "
         "touch or overlap, which a Jepsen process cannot do.");
    note(any(h.keys(), [&](KeyId k) { return h.datum(h.initial(k)) != Datum::null(); }),
         "Jepsen has no initial state, so each key's initial value is written as nil.");
    note(any(h.transactions(), loses_reads),
         "The reads of transactions with an unknown outcome are lost.");
    note(any(h.transactions(), leaves_session),
         "A transaction with an unknown outcome loses its place in its session, if that goes on.");
    note(!keeps_sessions_ && any(h.transactions(), [&](TxnId t) { return h.names_session(t); }),
         "Sessions are numbered, and lose their names.");
    note(any(h.transactions(), [&](TxnId t) { return h.level(t) || h.commit_timestamp(t); }),
         "Transactions' own levels and commit timestamps are lost.");
    return notes;
  }

  const History& history_;
  const Syntax& syntax_;
  const bool register_form_;
  const bool keeps_sessions_;
  std::string line_;
};

}  // namespace

bool is_single_register(const History& history) {
  return history.key_count() == 1 && history.datum(KeyId{0}) == Datum::of(kSingleRegister);
}

bool is_register_operation(const History& history, TxnId t) {
  const std::span<const Operation> ops = history.ops(t);
  if (ops.size() < 2) return ops.empty() || !history.is_list(ops[0].key());
  return ops.size() == 2 && ops[0].kind() == OpKind::read && ops[1].kind() == OpKind::write &&
         ops[0].key() == ops[1].key();
}

Notes write_edn(const History& history, std::ostream& out) {
  return HistoryWriter(history, kEdn).write(out);
}

Notes write_text(const History& history, std::ostream& out) {
  return HistoryWriter(history, kColumns).write(out);
}

Notes write_json(const History& history, std::ostream& out) {
  return HistoryWriter(history, kJson).write(out);
}

}  // namespace isoproof::jepsen
