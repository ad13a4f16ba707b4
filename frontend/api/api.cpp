#include <fmt/core.h>

#include <algorithm>

#include "evidence/check.h"
#include "evidence/words/explanation.h"
#include "evidence/words/wording.h"
#include "frontend/formats/formats.h"
#include "model/absent_reads.h"
#include "model/history_builder.h"
#include "research/classical/classical.h"
#include "support/errors.h"
#include "support/text.h"
#include "support/thread_pool.h"

// It comes last because its names would be ambiguous in the headers above. From here on, a plain
// name is the public one, and `isoproof::` reaches the internal one.
#include "frontend/formats/text/queries.h"
#include "isoproof/isoproof.h"

namespace isoproof::api {
namespace {

Datum datum_of(const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value)) return Datum::of(*number);
  if (const auto* text = std::get_if<std::string>(&value)) return Datum::of(*text);
  return Datum::null();
}

Datum required_datum(const Value& value, std::string_view role) {
  if (value == Value{}) throw InputError(fmt::format("{} cannot be null", role));
  return datum_of(value);
}

std::string json_of(const Query& given) {
  isoproof::Query query{.from = datum_of(given.from),
                        .to = datum_of(given.to),
                        .min = datum_of(given.min),
                        .max = datum_of(given.max),
                        .limit = given.limit,
                        .reverse = given.reverse};
  if (given.prefix) query.prefix = Datum::of(*given.prefix);
  if (given.mod) query.mod = {given.mod->first, given.mod->second};
  if (given.in) std::ranges::transform(*given.in, std::back_inserter(query.in.emplace()), datum_of);
  return to_json(query);
}

void add_scan(HistoryBuilder& builder, const Operation& operation) {
  const auto* query = std::get_if<std::string>(&operation.key);
  if (query == nullptr || operation.list.size() % 2 != 0)
    throw InputError("a scan needs a query, and a value for each key");
  JsonScanner json(*query, 0);
  builder.scan(parse_json_query(json));
  for (std::size_t i = 0; i < operation.list.size(); i += 2) {
    builder.row(builder.key(required_datum(operation.list[i], "a key")),
                datum_of(operation.list[i + 1]));
  }
}

void add(HistoryBuilder& builder, const Operation& operation) {
  if (operation.kind == Operation::Kind::scan) return add_scan(builder, operation);
  const KeyId key = builder.key(required_datum(operation.key, "a key"));
  std::vector<Datum> list;
  switch (operation.kind) {
    case Operation::Kind::read:
      return builder.read(key, datum_of(operation.value));
    case Operation::Kind::write:
      return builder.write(key, datum_of(operation.value));
    case Operation::Kind::append:
      return builder.append(key, required_datum(operation.value, "an element"));
    case Operation::Kind::read_list:
      for (const Value& value : operation.list) list.push_back(required_datum(value, "an element"));
      return builder.read_list(key, list);
    case Operation::Kind::read_not:
      return builder.read_not(key, datum_of(operation.value));
    case Operation::Kind::scan:
      break;
  }
}

isoproof::Status internal(Status status) {
  if (status == Status::committed) return isoproof::Status::committed;
  return status == Status::aborted ? isoproof::Status::aborted : isoproof::Status::unknown;
}

isoproof::History build(const std::vector<Transaction>& transactions,
                        const std::vector<std::pair<Value, Value>>& initial) {
  // A test whose recording broke must not pass.
  if (transactions.empty()) throw InputError("the history has no transactions");
  HistoryBuilder builder;
  for (const auto& [key, value] : initial) {
    builder.set_initial(builder.key(required_datum(key, "a key")), datum_of(value));
  }
  for (const Transaction& t : transactions) {
    builder.begin({t.id, t.session, internal(t.status), t.start, t.end});
    for (const Operation& operation : t.ops) add(builder, operation);
  }
  return std::move(builder).finish();
}

std::vector<std::string> names(const isoproof::History& history, const std::vector<TxnId>& ids) {
  std::vector<std::string> result;
  result.reserve(ids.size());
  for (const TxnId t : ids) result.emplace_back(history.name(t));
  return result;
}

std::string tell(const isoproof::History& history, const Counterexample& counterexample,
                 const Explanation& explanation) {
  std::string text = fmt::format("{}. {}\n", explanation.anomaly, explanation.summary);
  for (const TxnId t : explanation.culprits) {
    text += fmt::format("\n  {}:", show(history, t));
    for (const OpId o : history.op_ids(t)) {
      if (std::ranges::binary_search(counterexample.operations, o))
        text += fmt::format(" {}", show(history, o));
    }
  }
  text += '\n';
  for (const Sentence& sentence : explanation.sentences) {
    text += fmt::format("\n{:{}}{}", "", 2 * (sentence.depth + 1), sentence.text);
  }
  if (!counterexample.minimal) text += "\n\nTime ran out before this counterexample was minimal.";
  return text;
}

}  // namespace

Operation read(Value key, Value value) {
  return {Operation::Kind::read, std::move(key), std::move(value)};
}

Operation write(Value key, Value value) {
  return {Operation::Kind::write, std::move(key), std::move(value)};
}

Operation append(Value key, Value element) {
  return {Operation::Kind::append, std::move(key), std::move(element)};
}

Operation read_list(Value key, std::vector<Value> elements) {
  return {Operation::Kind::read_list, std::move(key), nullptr, std::move(elements)};
}

Operation read_not(Value key, Value value) {
  return {Operation::Kind::read_not, std::move(key), std::move(value)};
}

Operation scan(const Query& query, const std::vector<std::pair<Value, Value>>& rows) {
  Operation operation{Operation::Kind::scan, json_of(query), nullptr};
  for (const auto& [key, value] : rows) operation.list.insert(operation.list.end(), {key, value});
  return operation;
}

struct History::Data : LoadedHistory {};

History::History(Data data) : data_(std::make_shared<const Data>(std::move(data))) {}

History::History(const std::vector<Transaction>& transactions,
                 const std::vector<std::pair<Value, Value>>& initial)
    : History(Data{{build(transactions, initial)}}) {}

History History::from_file(const std::string& path) try {
  const ThreadPool pool;
  return History(Data{read_history(path)});
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", printable(path), error.what()));
}

History History::from_text(const std::string& text) {
  const ThreadPool pool;
  return History(Data{parse_history(text)});
}

const std::vector<std::string>& History::warnings() const { return data_->warnings; }

Result History::check(const std::string& level, std::optional<double> timeout_seconds) const {
  const ThreadPool pool;
  const Guarantee guarantee = parse_guarantee(level);
  const std::optional<isoproof::History> fuller =
      with_reads_needed(data_->history, {&guarantee, 1});
  const isoproof::History& history = fuller ? *fuller : data_->history;
  CheckOptions options;
  if (timeout_seconds) options.deadline = Deadline::after(std::max(0.0, *timeout_seconds));
  options.definition = find_classical_execution;
  const isoproof::Result found = isoproof::check(history, guarantee, options);

  Result result;
  if (found.verdict != isoproof::Verdict::unknown) result.decided_by = name_of(found.decided_by);
  if (found.verdict == isoproof::Verdict::holds) {
    result.verdict = Verdict::holds;
    result.explanation = guarantee.name() + " holds.";
    for (const Witness::Part& part : found.witness->parts) {
      result.witness.push_back(names(history, part.execution.order));
    }
  } else if (found.verdict == isoproof::Verdict::violated) {
    const Counterexample& counterexample = found.counterexamples.front();
    const Explanation explanation = explain(history, guarantee, counterexample, {options.deadline});
    result.verdict = Verdict::violated;
    result.explanation =
        guarantee.name() + " is violated: " + tell(history, counterexample, explanation);
    result.anomaly = explanation.anomaly;
    result.counterexample = names(history, counterexample.transactions);
    result.confirmed_by = counterexample.confirmed_by();
    result.minimal = counterexample.minimal;
    result.culprits = names(history, explanation.culprits);
  } else {
    result.explanation = fmt::format("{} is undecided: {}.", guarantee.name(), found.reason);
  }
  return result;
}

}  // namespace isoproof::api
