#include "frontend/formats/table/table_builder.h"

#include <fmt/core.h>

#include "frontend/formats/text/atoms.h"

namespace isoproof {

TableBuilder::TableBuilder(Source& source, Clocks& clocks, TableFacts& facts)
    : source_(source),
      clocks_(clocks),
      facts_(facts),
      rows_are_transactions_(is_declared_absent(Column::txn, source.options())),
      transactions_(source) {}

void TableBuilder::add(TableRow& row) {
  kept_.clear();
  const std::string_view word = row.word(Column::op).value_or("");
  const std::optional<RowVerb> verb = find_verb(word);
  if (!verb) {
    refuse_operation(word,
                     "read, write, append, delete, scan, r-not, initial, begin, commit, abort or "
                     "unknown, or the same in SQL",
                     row.line());
  }
  if (verb->kind == RowVerb::Kind::initial) return add_initial(row);
  const std::optional<std::string_view> name = name_in(row, Column::txn);
  if (!name && !rows_are_transactions_) row.refuse("the row names no transaction");
  if (rows_are_transactions_ && !verb->has_key()) {
    row.refuse(fmt::format("{} needs a column that names its transaction", excerpt(word)));
  }
  if (name && name == facts_.dropped) return skip(verb->outcome());
  const TxnId t = builder_.begin_or_resume(
      {.name = name, .session = name_in(row, Column::session), .line = row.line()});
  const RowFacts facts = facts_of(row, *verb);
  transactions_.add(t, facts);
  if (verb->kind != RowVerb::Kind::operation) warn_of_idle_cells(row, *verb);
  if (!verb->has_key()) return;
  const bool has_failed = facts.succeeded == false;
  if (!has_failed || !facts_.outlived_failures.contains(t))
    add_operation(t, row, *verb, has_failed);
}

std::optional<std::string_view> TableBuilder::name_in(TableRow& row, Column column) {
  const Datum datum = row.datum(column);
  if (datum == Datum::null()) return std::nullopt;
  if (datum.has_text()) return datum.text();
  // As it is spelt, but for a ".0".
  const std::string_view digits = *row.word(column);
  return digits.substr(0, digits.find('.'));
}

void TableBuilder::take_claim(TableRow& row, Column column, OutcomeClaims& claims,
                              std::optional<bool>& claim) {
  const std::optional<std::string_view> word = row.word(column);
  if (!word || claims.take(claim, *word)) return;
  source_.warn(fmt::format("line {}: '{}' is ignored, since {} is neither true nor false",
                           row.line(), name_of(column), excerpt(*word)));
}

void TableBuilder::take_success(TableRow& row, Column column, OutcomeClaims& claims,
                                RowFacts& facts) {
  const std::optional<std::string_view> word = row.word(column);
  if (!word) return;
  const std::optional<bool> truth = find_truth(*word);
  const std::optional<Status> status = find_status(*word);
  // A result may be what the statement returned, so there only a word tells its outcome.
  if (column == Column::result && !status) {
    if (truth == true || word == row.word(Column::value)) return;
    return source_.warn_once(
        row.line(), "'result' is ignored where it is no outcome such as ok, failed or aborted");
  }
  if (const std::optional<bool> success = find_success(*word)) {
    const bool is_inverted = truth && column == Column::failed;
    facts.succeeded = *success != is_inverted && facts.succeeded != false;
  } else {
    std::optional<bool> unused;
    take_claim(row, column, claims, unused);
  }
}

void TableBuilder::warn_of_idle_cells(TableRow& row, const RowVerb& verb) {
  const auto says_something = [&](Column column) {
    const std::optional<std::string_view> word = row.word(column);
    if (!word || is_one_of(*word, "- n/a 0")) return false;
    return !verb.outcome() || find_status(*word) != verb.outcome();
  };
  if (verb.has_key()) {
    if (says_something(Column::value)) source_.warn_once(row.line(), kDeleteValueWarning);
  } else if (says_something(Column::key) || says_something(Column::value)) {
    source_.warn_once(row.line(),
                      "the key and value of a row that begins or ends a transaction are ignored; "
                      "an outcome belongs under 'status', and savepoints are not supported");
  }
}

RowFacts TableBuilder::facts_of(TableRow& row, const RowVerb& verb) {
  const std::uint32_t line = row.line();
  const auto time = [&](Column column, TimeReader& clock) -> std::optional<Time> {
    const std::optional<std::string_view> text = row.word(column);
    return text ? std::optional(row.time(*text, clock)) : std::nullopt;
  };
  RowFacts facts{.line = line,
                 .outcome = verb.outcome(),
                 .is_operation = verb.has_key(),
                 .begins = verb.kind == RowVerb::Kind::begin};
  OutcomeClaims claims;
  if (const auto word = row.word(Column::status)) claims.status = parse_status(*word, line);
  take_claim(row, Column::committed, claims, claims.committed);
  take_claim(row, Column::aborted, claims, claims.aborted);
  for (const Column column : {Column::success, Column::failed, Column::result}) {
    if (row.has(column)) take_success(row, column, claims, facts);
  }
  facts.status = claims.resolve(line);
  facts.lacks_claim = row.has(Column::committed) && !row.word(Column::committed);

  if (const auto word = row.word(Column::level)) facts.level = parse_level(*word, line);
  facts.start = time(Column::start, clocks_.client);
  facts.end = time(Column::end, clocks_.client);
  facts.commit_timestamp = time(Column::commit_ts, clocks_.database);
  if (!row.has(Column::start) && !row.has(Column::end))
    facts.time = time(Column::time, clocks_.client);
  if (const auto text = row.word(Column::seq)) {
    const std::optional<Datum> number = parse_plain_integer(*text);
    if (!number) row.refuse(fmt::format("the sequence number {} is no integer", excerpt(*text)));
    facts.sequence = static_cast<std::int64_t>(number->bits());
  }
  return facts;
}

Datum TableBuilder::key_of(TableRow& row) {
  const Datum key = row.datum(Column::key);
  if (key == Datum::null()) row.refuse("the row has no key");
  return facts_.tables.qualify(row.datum(Column::table), key, row.line(), kept_);
}

void TableBuilder::add_initial(TableRow& row) {
  DraftOp op{.kind = OpKind::write, .key = key_of(row)};
  row.read_value(op, elements_);
  const KeyId key = builder_.key(op.key);
  if (builder_.has_initial(key) || builder_.is_appended_to(key)) {
    row.refuse(fmt::format("key {} already has an initial value, or is a list",
                           printable(to_json(op.key))));
  }
  builder_.set_initial(key, op.value);
}

void TableBuilder::add_operation(TxnId t, TableRow& row, const RowVerb& verb, bool has_failed) {
  elements_.clear();
  if (verb.operation == OpKind::scan) return has_failed ? void() : add_scan(t, row);
  DraftOp op{.kind = verb.operation, .is_insert = verb.is_insert, .key = key_of(row)};
  if (verb.kind == RowVerb::Kind::operation && !row.read_value(op, elements_)) {
    if (has_failed) return;
    if (op.kind != OpKind::read)
      row.refuse(op.kind == OpKind::read_not ? "the row has no value"
                                             : "the row has no value to write");
  }
  if (op.kind == OpKind::append && op.value == Datum::null()) row.refuse("a list cannot hold null");
  if (op.kind == OpKind::write) warn_if_formula(op.key, op.value, row.line(), source_);
  builder_.add_draft(t, op, elements_);
}

void TableBuilder::add_scan(TxnId t, TableRow& row) {
  Query query = row.read_query();
  DraftOp op{.kind = OpKind::scan, .query = &query};
  row.read_value(op, elements_);
  facts_.tables.qualify(row.datum(Column::table), query, elements_, row.line(), kept_);
  builder_.add_draft(t, op, elements_);
}

History TableBuilder::finish(const Datum& other_initial) && {
  const std::vector<TxnId> outlived = transactions_.settle(builder_);
  if (outlived.size() > facts_.outlived_failures.size()) {
    facts_.outlived_failures.insert(outlived.begin(), outlived.end());
    throw ReadAgain{};
  }
  return std::move(builder_).finish(other_initial, source_);
}

}  // namespace isoproof
