// Tables whose cells stand between commas, tabs, semicolons, bars or spaces.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/table/delimited_row.h"
#include "frontend/formats/table/header.h"
#include "frontend/formats/table/table.h"
#include "frontend/formats/text/atoms.h"

namespace isoproof {
namespace {

// Refuses a header that lacks a column, and warns of those that are ignored.
Columns columns_of(const Rows& header, Source& source) {
  const ReadOptions& options = source.options();
  const std::span<const std::string_view> names = header.cells();
  const Columns columns(names, header.line(), options, "column");
  for (const auto& [ours, theirs] : options.columns) {
    const auto column =
        static_cast<Column>(std::ranges::find(kColumnNames, ours) - kColumnNames.begin());
    if (theirs.empty() || columns.has(column)) continue;
    refuse_line(header.line(),
                fmt::format("--columns names {}, and the header has no such column{}",
                            excerpt(theirs), slip_hint(theirs, names)));
  }
  for (const Column column : {Column::txn, Column::op, Column::key, Column::value}) {
    if (columns.has(column) || is_declared_absent(column, options)) continue;
    Rows sample = header;
    while (sample.next() && is_decoration(sample)) continue;
    refuse_missing_column(column, columns, names, sample.cells(), header.line(), options);
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::optional<Naming> usual = find_column(names[i], {});
    if (names[i].empty() || columns.uses(i) ||
        (usual && is_declared_absent(usual->column, options)))
      continue;
    source.warn(unknown_name_warning(header.line(), "column", names[i], kColumnNames));
  }
  if (columns.has(Column::txn))
    warn_if_named_id(names[columns.place(Column::txn)], header.line(), source);
  return columns;
}

class DelimitedReader {
 public:
  // `rows` are at the header.
  DelimitedReader(Source& source, Clocks& clocks, TableFacts& facts, Rows& rows)
      : source_(source),
        facts_(facts),
        rows_(rows),
        columns_(columns_of(rows, source)),
        row_(rows, columns_),
        op_heading_(row_.cell(Column::op)),
        table_(source, clocks, facts) {
    // The first may number the rows, as in what pandas writes.
    for (std::size_t i = 1; i < columns_.width(); ++i) {
      if (rows.cells()[i].empty()) nameless_.push_back(i);
    }
  }

  History read(std::size_t header_offset, std::size_t size) && {
    try {
      while (rows_.next()) {
        rows_.extend_by(source_.load_ahead(header_offset + rows_.offset()));
        table_.builder().anticipate(static_cast<double>(rows_.offset()) /
                                    static_cast<double>(size));
        read_row();
        source_.release_before(header_offset + rows_.offset());
      }
    } catch (const CutShort& cut) {
      source_.cut_short(cut.place());
    }
    const Datum initial = initial_as_word(source_);
    const bool is_object = initial.kind == Datum::Kind::json && !initial.is_array();
    return std::move(table_).finish(is_object ? row_.as_text(initial, initial.text()) : initial);
  }

 private:
  void read_row() {
    row_.forget_text();
    const std::string_view word = row_.cell(Column::op);
    const std::optional<RowVerb> verb = find_verb(word);
    const bool is_comment = rows_.cells()[0].starts_with("# ");
    if (!verb || is_comment) {
      // DuckDB prints the columns' types below their names.
      if (is_decoration(rows_) || word == op_heading_ || word == "varchar") return;
      if (is_foreign()) return skip_foreign_line();
    }
    check_width(verb);
    if (rows_.lacks_newline()) {
      if (source_.options().allow_truncated) return drop_last_row(verb);
      // Nothing tells a whole last cell from the start of a longer one.
      source_.warn(
          fmt::format("line {}: the last row has no line end, so it may have been cut; if a "
                      "crash cut it short, --allow-truncated drops its transaction",
                      rows_.line()));
    }
    for (const std::size_t place : nameless_) {
      if (place < rows_.cells().size() && !rows_.cells()[place].empty())
        source_.warn_once(rows_.line(), "a column without a name is ignored");
    }
    table_.add(row_);
  }

  // Of a row without a verb. One of the right width has a slip, and a short last one may be cut.
  bool is_foreign() const {
    if (rows_.cells().size() == columns_.width()) return false;
    return !rows_.lacks_newline() || source_.options().skip_foreign_lines;
  }

  void skip_foreign_line() {
    if (source_.options().skip_foreign_lines) return source_.foreign_lines().skip(rows_.line());
    row_.refuse(fmt::format("the row has {} cells and no known operation, but the header has {}{}",
                            rows_.cells().size(), columns_.width(), kForeignLineHint));
  }

  void check_width(const std::optional<RowVerb>& verb) const {
    const std::span<const std::string_view> cells = rows_.cells();
    if (cells.size() < columns_.width() && rows_.lacks_newline() && !(verb && verb->outcome())) {
      throw CutShort(rows_.line(), "the last row is short");
    }
    const auto extra = cells.subspan(std::min(cells.size(), columns_.width()));
    if (!std::ranges::all_of(extra, &std::string_view::empty)) {
      row_.refuse(
          fmt::format("the row has {} cells, but the header has {}; a cell that holds the "
                      "separator needs double quotes",
                      cells.size(), columns_.width()));
    }
  }

  void drop_last_row(const std::optional<RowVerb>& verb) {
    // An id in the last cell may be cut too, and then spell another transaction's.
    const bool id_is_whole = columns_.place(Column::txn) < rows_.cells().size() - 1;
    const std::optional<std::string_view> name =
        id_is_whole ? table_.name_in(row_, Column::txn) : std::nullopt;
    if (name && !facts_.dropped) {
      facts_.dropped = *name;
      throw ReadAgain{};
    }
    table_.skip(verb ? verb->outcome() : std::nullopt);
    source_.warn(
        fmt::format("line {}: the last row has no line end and may have been cut, so {} is "
                    "dropped; a read of a write that was lost will look like a violation",
                    rows_.line(), name ? "transaction " + excerpt(*name) : "the row"));
  }

  Source& source_;
  TableFacts& facts_;
  Rows& rows_;
  Columns columns_;
  DelimitedRow row_;
  std::string op_heading_;
  TableBuilder table_;
  std::vector<std::size_t> nameless_;
};

std::optional<char> separator_of(std::string_view head, const ReadOptions& options = {}) {
  const std::optional<std::string> plain = without_box_drawing(head);
  const std::optional<HeaderPlace> header = find_header(plain ? *plain : head, options);
  return header ? std::optional(header->separator) : std::nullopt;
}

}  // namespace

bool looks_like_csv(std::string_view head) { return separator_of(head).value_or('\t') != '\t'; }

bool looks_like_tsv(std::string_view head) { return separator_of(head) == '\t'; }

bool has_header(std::string_view head, const ReadOptions& options) {
  return separator_of(head, options).has_value();
}

bool looks_like_any_table(std::string_view head) {
  const std::optional<std::string> plain = without_box_drawing(head);
  return find_header_by_layout(plain ? *plain : head).has_value();
}

History read_table(Source& source) {
  const std::optional<std::string> plain = without_box_drawing(source.bytes());
  if (plain) source.require_whole();
  const auto text = [&]() -> std::string_view { return plain ? *plain : source.bytes(); };
  std::optional<HeaderPlace> header = find_header(text().substr(0, kHeadBytes), source.options());
  if (!header) header = find_header_by_layout(text().substr(0, kHeadBytes));
  if (!header) {
    refuse_line(1,
                "expected a header that names the columns txn, op, key and value; --columns "
                "gives them other names");
  }
  TableFacts facts(source);
  return read_with_clocks(source, [&](Clocks& clocks) {
    Rows rows(text().substr(header->offset), header->separator, header->line);
    rows.next();
    rows.take_as_ruler();
    const std::size_t size = plain ? plain->size() : source.size();
    return DelimitedReader(source, clocks, facts, rows).read(header->offset, size + 1);
  });
}

}  // namespace isoproof
