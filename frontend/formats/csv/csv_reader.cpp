#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/csv/csv.h"
#include "frontend/formats/csv/header.h"
#include "frontend/formats/csv/rows.h"
#include "frontend/formats/csv/transactions.h"
#include "frontend/formats/drafts.h"
#include "frontend/formats/text/atoms.h"
#include "frontend/formats/text/times.h"
#include "frontend/formats/text/words.h"

namespace isoproof {
namespace {

// As in 1.23457E+18, which is what a spreadsheet makes of a long integer.
bool is_rounded_number(std::string_view text) {
  Scanner in(text);
  in.take('-');
  if (in.take_while(is_digit).size() != 1) return false;
  if (in.take('.') || in.take(',')) in.take_while(is_digit);
  return (in.take("E+") || in.take("e+")) && !in.take_while(is_digit).empty() && in.at_end();
}

// Where semicolons separate cells, 1.200 is often twelve hundred.
bool may_group_thousands(std::string_view text) {
  return text.size() >= 5 && text.size() <= 7 && text[0] != '0' && text[text.size() - 4] == '.';
}

// PostgreSQL prints an array as {1,2}.
bool is_list(std::string_view cell) {
  return cell.starts_with('[') ||
         (cell.starts_with('{') && cell.find("\":") == std::string_view::npos);
}

// Thrown to read the table again, without a transaction whose last row may have been cut.
struct ReadWithout {
  std::string transaction;
};

class TableReader {
 public:
  // `rows` are at the header.
  TableReader(Source& source, Clocks& clocks, Rows& rows, std::optional<std::string> dropped)
      : source_(source),
        clocks_(clocks),
        rows_(rows),
        dropped_(std::move(dropped)),
        columns_(rows.cells(), rows.line(), source),
        op_heading_(cell(Column::op)),
        transactions_(source) {}

  History read(std::size_t header_offset) && {
    try {
      while (rows_.next()) {
        source_.advance_to(header_offset + rows_.offset());
        builder_.anticipate(source_.share_before(header_offset + rows_.offset()));
        if (!is_decoration()) read_row();
      }
    } catch (const CutShort& cut) {
      source_.cut_short(cut.place());
    }
    transactions_.settle(builder_);
    return std::move(builder_).finish();
  }

 private:
  std::string_view cell(Column column) const {
    const std::size_t place = columns_.place(column);
    return place < rows_.cells().size() ? rows_.cells()[place] : "";
  }
  // Nothing for an empty cell or a null.
  std::optional<std::string_view> given(Column column) const {
    const std::string_view text = cell(column);
    return is_null_word(text) ? std::nullopt : std::optional(text);
  }
  [[noreturn]] void refuse(std::string_view cause) const { refuse_line(rows_.line(), cause); }

  // Blank rows, rules, comments, a repeated header, and the "(12 rows)" of psql.
  bool is_decoration() const {
    const auto is_rule = [](std::string_view text) {
      return text.find_first_not_of("-+=:") == std::string_view::npos;
    };
    if (std::ranges::all_of(rows_.cells(), is_rule) || cell(Column::op) == op_heading_) return true;
    const std::string_view first = rows_.cells()[0];
    const bool is_count = first.ends_with(" rows)") || first.ends_with(" row)");
    const bool is_comment =
        first.starts_with("# ") || (first.starts_with('#') && rows_.cells().size() == 1);
    return is_comment || (first.starts_with('(') && is_count);
  }

  void check_width() const {
    const std::span<const std::string_view> cells = rows_.cells();
    if (cells.size() < columns_.width() && rows_.lacks_newline() &&
        !find_status(cell(Column::op))) {
      throw CutShort(rows_.line(), "the last row is short");
    }
    const auto extra = cells.subspan(std::min(cells.size(), columns_.width()));
    if (!std::ranges::all_of(extra, &std::string_view::empty)) {
      refuse(
          fmt::format("the row has {} cells, but the header has {}; a cell that holds the "
                      "separator needs double quotes",
                      cells.size(), columns_.width()));
    }
  }

  // Nothing tells a whole last cell from the start of a longer one.
  void warn_of_open_end() {
    source_.warn(
        fmt::format("line {}: the last row has no line end, so it may have been cut; if a "
                    "crash cut it short, --allow-truncated drops its transaction",
                    rows_.line()));
  }

  void drop_last_row() {
    // An id in the last cell may be cut too, and then spell another transaction's.
    const bool id_is_whole = columns_.place(Column::txn) + 1 < rows_.cells().size();
    const std::optional<std::string_view> name = id_is_whole ? name_in(Column::txn) : std::nullopt;
    if (name && !dropped_) throw ReadWithout{std::string(*name)};
    transactions_.skip(find_status(cell(Column::op)));
    source_.warn(
        fmt::format("line {}: the last row has no line end and may have been cut, so {} is "
                    "dropped; a read of a write that was lost will look like a violation",
                    rows_.line(), name ? "transaction " + excerpt(*name) : "the row"));
  }

  void read_row() {
    kept_.clear();
    check_width();
    if (rows_.lacks_newline()) {
      if (source_.options().allow_truncated) return drop_last_row();
      warn_of_open_end();
    }
    const std::string_view word = cell(Column::op);
    const std::optional<OpKind> kind = find_operation(word);
    if (!kind && is_one_of(word, "initial init")) return read_initial();
    std::optional<Status> outcome;
    if (!kind) outcome = find_status(word);
    const bool begins = !kind && is_one_of(word, "begin start");
    if (!kind && !outcome && !begins) {
      refuse(
          fmt::format("unknown operation {}: expected read, write, append, initial, begin, "
                      "commit, abort or unknown",
                      excerpt(word)));
    }
    const std::optional<std::string_view> name = name_in(Column::txn);
    if (!name) refuse("the row names no transaction");
    if (name == dropped_) return transactions_.skip(outcome);
    const TxnId t = builder_.begin_or_resume(
        {.name = name, .session = name_in(Column::session), .line = rows_.line()});
    transactions_.add(t, facts(outcome));
    if (kind) read_operation(*kind);
  }

  RowFacts facts(std::optional<Status> outcome) {
    const std::uint32_t line = rows_.line();
    const auto time = [&](Column column, TimeReader& clock) -> std::optional<Time> {
      const std::optional<std::string_view> text = given(column);
      if (!text) return std::nullopt;
      if (rows_.separator() == ';' && may_group_thousands(*text)) {
        refuse(fmt::format(
            "the point in {} may mark thousands or decimals; export times as plain integers",
            excerpt(*text)));
      }
      return clock.read(*text, line);
    };
    RowFacts row{.line = line, .outcome = outcome};
    if (const auto word = given(Column::status)) row.status = parse_status(*word, line);
    if (const auto word = given(Column::level)) row.level = parse_level(*word, line);
    row.start = time(Column::start, clocks_.client);
    row.end = time(Column::end, clocks_.client);
    row.commit_timestamp = time(Column::commit_ts, clocks_.database);
    if (!columns_.has(Column::start) && !columns_.has(Column::end)) {
      row.time = time(Column::time, clocks_.client);
    }
    if (const auto text = given(Column::seq)) {
      const std::optional<Datum> number = parse_plain_integer(*text);
      if (!number) refuse(fmt::format("the sequence number {} is no integer", excerpt(*text)));
      row.sequence = static_cast<std::int64_t>(number->bits);
    }
    return row;
  }

  void read_initial() {
    const Datum key = key_cell();
    const Datum value = datum_in(Column::value);
    const KeyId id = builder_.key(key);
    if (index(id) >= has_initial_.size()) has_initial_.resize(2 * index(id) + 1);
    if (has_initial_[id] || builder_.is_list(id)) {
      refuse(fmt::format("key {} already has an initial value, or is a list", to_json(key)));
    }
    has_initial_[id] = true;
    builder_.set_initial(id, value);
  }

  void read_operation(OpKind kind) {
    DraftOp op{.kind = kind, .key = key_cell()};
    elements_.clear();
    if (const std::string_view text = cell(Column::value); kind == OpKind::read && is_list(text)) {
      op.kind = OpKind::read_list;
      parse_cell(text.substr(1), [&](Scanner& in) {
        parse_elements(in, text[0] == '[' ? ']' : '}', kept_, elements_);
      });
    } else {
      op.value = datum_in(Column::value);
      if (kind != OpKind::read && text.empty()) refuse("the row has no value to write");
      if (kind == OpKind::append && op.value == Datum::null()) refuse("a list cannot hold null");
    }
    add_operation(builder_, op, elements_);
  }

  Datum key_cell() {
    if (std::max(columns_.place(Column::key), columns_.place(Column::value)) >=
        rows_.cells().size()) {
      refuse(fmt::format("the row has {} cells, but the header has {}", rows_.cells().size(),
                         columns_.width()));
    }
    const Datum key = datum_in(Column::key);
    if (key == Datum::null()) refuse("the row has no key");
    return key;
  }

  Datum datum_in(Column column) {
    const std::string_view text = cell(column);
    Datum datum = interpret_word(text);
    if (datum.kind != Datum::Kind::text) return datum;
    require_utf8(text, rows_.line());
    if (is_rounded_number(text)) {
      refuse(
          fmt::format("{} looks like an integer that a spreadsheet has rounded; export the "
                      "column as text",
                      excerpt(text)));
    }
    if (text.size() > 1 && text.front() == '"' && text.back() == '"') {
      parse_cell(text, [&](Scanner& in) { datum = Datum::of(in.string(kept_)); });
    }
    return datum;
  }

  std::optional<std::string_view> name_in(Column column) {
    const Datum datum = datum_in(column);
    if (datum == Datum::null()) return std::nullopt;
    if (datum.kind == Datum::Kind::text) return datum.text;
    return cell(column).substr(0, cell(column).find('.'));
  }

  template <typename Parse>
  void parse_cell(std::string_view text, const Parse& parse) const {
    Scanner in(text, rows_.line());
    try {
      parse(in);
      if (!in.at_end()) in.expected("the end of the cell");
    } catch (const CutShort& cut) {
      // It is the cell that ends early, not the file.
      throw InputError(cut.what());
    }
  }

  Source& source_;
  Clocks& clocks_;
  Rows& rows_;
  std::optional<std::string> dropped_;
  Columns columns_;
  std::string op_heading_;
  TableTransactions transactions_;
  HistoryBuilder builder_;
  IdVector<KeyId, bool> has_initial_;
  std::vector<Datum> elements_;
  KeptText kept_;
};

}  // namespace

bool looks_like_csv(std::string_view head) {
  const std::optional<HeaderPlace> header = find_header(head);
  return header && header->separator != '\t';
}

bool looks_like_tsv(std::string_view head) {
  const std::optional<HeaderPlace> header = find_header(head);
  return header && header->separator == '\t';
}

History read_table(Source& source) {
  const std::optional<HeaderPlace> header = find_header(source.bytes().substr(0, kHeadBytes));
  if (!header) refuse_line(1, "expected a header that names the columns txn, op, key and value");
  const auto read = [&](const std::optional<std::string>& dropped) {
    return read_with_clocks(source, [&](Clocks& clocks) {
      Rows rows(source.bytes().substr(header->offset), header->separator, header->line);
      rows.next();
      return TableReader(source, clocks, rows, dropped).read(header->offset);
    });
  };
  try {
    return read(std::nullopt);
  } catch (const ReadWithout& without) {
    source.rewind();
    return read(without.transaction);
  }
}

}  // namespace isoproof
