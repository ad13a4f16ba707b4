// From a table's rows, in either syntax, to its history.
#pragma once

#include <unordered_set>

#include "frontend/formats/drafts.h"
#include "frontend/formats/table/columns.h"
#include "frontend/formats/table/transactions.h"
#include "frontend/formats/table/verbs.h"
#include "frontend/formats/table_names.h"
#include "frontend/formats/text/times.h"
#include "frontend/formats/text/words.h"

namespace isoproof {

// Its text lives until the next row.
class TableRow {
 public:
  virtual ~TableRow() = default;

  virtual std::uint32_t line() const = 0;
  bool has(Column column) const { return columns_->has(column); }
  // The cell as plain text. Nothing for a null, or one that is missing.
  std::optional<std::string_view> word(Column column) {
    return has(column) ? word_at(columns_->place(column)) : std::nullopt;
  }
  Datum datum(Column column) { return has(column) ? datum_in(column) : Datum::null(); }
  // Gives `op`, whose kind is set, the row's value. Returns false if the row has none.
  virtual bool read_value(DraftOp& op, std::vector<Datum>& elements) = 0;
  // From the cell of the key.
  virtual Query read_query() = 0;
  virtual Time time(std::string_view text, TimeReader& clock) { return clock.read(text, line()); }

  [[noreturn]] void refuse(std::string_view cause) const { refuse_line(line(), cause); }

 protected:
  virtual std::optional<std::string_view> word_at(std::size_t place) const = 0;
  virtual Datum datum_in(Column column) = 0;

  const Columns* columns_ = nullptr;
};

// What one reading of a table learns that bears on its earlier rows.
struct TableFacts {
  explicit TableFacts(Source& source) : tables(source) {}

  TableNames tables;
  // A transaction that is left out, since its last row may have been cut.
  std::optional<std::string> dropped;
  // Transactions that went on after an operation failed, which therefore had no effect.
  std::unordered_set<TxnId> outlived_failures;
};

class TableBuilder {
 public:
  TableBuilder(Source& source, Clocks& clocks, TableFacts& facts);

  // These two may throw ReadAgain.
  void add(TableRow& row);
  History finish(const Datum& other_initial) &&;

  // Nothing for a null.
  std::optional<std::string_view> name_in(TableRow& row, Column column);
  // For a row that is left out.
  void skip(std::optional<Status> outcome) { transactions_.skip(outcome); }
  HistoryBuilder& builder() { return builder_; }

 private:
  RowFacts facts_of(TableRow& row, const RowVerb& verb);
  void take_claim(TableRow& row, Column column, OutcomeClaims& claims, std::optional<bool>& claim);
  void take_success(TableRow& row, Column column, OutcomeClaims& claims, RowFacts& facts);
  void warn_of_idle_cells(TableRow& row, const RowVerb& verb);
  Datum key_of(TableRow& row);
  void add_initial(TableRow& row);
  void add_scan(TxnId t, TableRow& row);
  void add_operation(TxnId t, TableRow& row, const RowVerb& verb, bool has_failed);

  Source& source_;
  Clocks& clocks_;
  TableFacts& facts_;
  const bool rows_are_transactions_;
  TableTransactions transactions_;
  DraftBuilder builder_;
  std::vector<Datum> elements_;
  KeptText kept_;
};

}  // namespace isoproof
