#include <array>

#include "frontend/formats/native/native.h"
#include "frontend/formats/output.h"
#include "frontend/formats/table/columns.h"
#include "frontend/formats/table/table.h"
#include "frontend/formats/text/atoms.h"
#include "frontend/formats/text/words.h"
#include "support/json_writer.h"

namespace isoproof {
namespace {

constexpr std::array kOrder{Column::txn,       Column::session, Column::op,    Column::key,
                            Column::value,     Column::status,  Column::start, Column::end,
                            Column::commit_ts, Column::level};

class Row {
 public:
  std::string& operator[](Column column) { return cells_[static_cast<std::size_t>(column)]; }

 private:
  std::array<std::string, kColumnNames.size()> cells_;
};

Row shared_cells(const History& history, TxnId t) {
  Row row;
  row[Column::txn] = spell_name(history.name(t));
  if (history.names_session(t)) row[Column::session] = spell_name(history.name(history.session(t)));
  row[Column::status] = word_for(history.status(t));
  if (const auto time = history.start(t)) row[Column::start] = std::to_string(*time);
  if (const auto time = history.end(t)) row[Column::end] = std::to_string(*time);
  if (const auto time = history.commit_timestamp(t)) row[Column::commit_ts] = std::to_string(*time);
  if (const auto level = history.level(t)) row[Column::level] = info(*level).name;
  return row;
}

std::vector<Column> columns_in_use(const History& history) {
  Row used;
  for (const TxnId t : history.transactions()) {
    Row row = shared_cells(history, t);
    for (const Column column : kOrder) {
      if (used[column].empty()) used[column] = row[column];
    }
  }
  std::vector<Column> columns;
  for (const Column column : kOrder) {
    if (column <= Column::value || !used[column].empty()) columns.push_back(column);
  }
  return columns;
}

class TableWriter {
 public:
  TableWriter(const History& history, char separator, std::ostream& out)
      : history_(history), separator_(separator), columns_(columns_in_use(history)), out_(out) {}

  void write() {
    Row row;
    for (const Column column : columns_) row[column] = name_of(column);
    put(row);
    for (const KeyId k : history_.keys()) write_initial(k);
    for (const TxnId t : history_.transactions()) write_transaction(t);
  }

 private:
  void write_initial(KeyId k) {
    const Datum value = history_.datum(history_.initial(k));
    if (value == Datum::null()) return;
    Row row;
    row[Column::op] = "initial";
    row[Column::key] = spell_atom(history_.datum(k));
    row[Column::value] = spell_atom(value);
    put(row);
  }

  void write_transaction(TxnId t) {
    Row row = shared_cells(history_, t);
    row[Column::op] = "begin";
    if (history_.ops(t).empty()) put(row);
    for (const OpId o : history_.op_ids(t)) {
      if (history_.op(o).in_scan()) continue;
      row[Column::op] = history_.op(o).verb();
      row[Column::key] = spell_key(history_, o);
      row[Column::value] = spell_value(history_, o);
      put(row);
    }
  }

  void put(Row& row) {
    Separator separator(std::string_view(&separator_, 1));
    for (const Column column : columns_) {
      const std::string& cell = row[column];
      out_ << separator();
      if (cell.find_first_of("\",") == std::string::npos) {
        out_ << cell;
        continue;
      }
      out_ << '"';
      for (const char c : cell) out_ << (c == '"' ? "\"\"" : std::string_view(&c, 1));
      out_ << '"';
    }
    out_ << '\n';
  }

  const History& history_;
  char separator_;
  std::vector<Column> columns_;
  Output out_;
};

}  // namespace

Notes write_csv(const History& history, std::ostream& out) {
  TableWriter(history, ',', out).write();
  return {};
}

Notes write_tsv(const History& history, std::ostream& out) {
  TableWriter(history, '\t', out).write();
  return {};
}

Notes write_json_rows(const History& history, std::ostream& out) {
  JsonWriter json(out);
  write_initial_line(history, json);
  const auto write_row = [&](TxnId t, OpId o) {
    json.object([&] {
      json.key("txn").string(history.name(t));
      json.key("op").string(o == kNone<OpId> ? "begin" : history.op(o).verb());
      write_details(history, t, json);
      if (o == kNone<OpId>) return;
      write_key(history, o, json.key("key"));
      write_value(history, o, json.key("value"));
    });
    json.end_buffered_line();
  };
  for (const TxnId t : history.transactions()) {
    if (history.ops(t).empty()) write_row(t, kNone<OpId>);
    for (const OpId o : history.op_ids(t)) {
      if (!history.op(o).in_scan()) write_row(t, o);
    }
  }
  json.flush();
  return {};
}

}  // namespace isoproof
