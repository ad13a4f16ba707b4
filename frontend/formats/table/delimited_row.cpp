#include "frontend/formats/table/delimited_row.h"

#include <fmt/core.h>

#include "frontend/formats/text/atoms.h"
#include "frontend/formats/text/queries.h"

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

template <typename Parse>
void parse_cell(std::string_view text, std::uint32_t line, const Parse& parse) {
  Scanner in(text, line);
  try {
    parse(in);
    if (!in.at_end()) in.expected("the end of the cell");
  } catch (const CutShort& cut) {
    // It is the cell that ends early, not the file.
    throw InputError(cut.what());
  }
}

}  // namespace

Datum DelimitedRow::as_text(const Datum& json, std::string_view spelling) {
  return Datum::of(first_spellings_.try_emplace(std::string(json.text()), spelling).first->second);
}

std::optional<std::string_view> DelimitedRow::word_at(std::size_t place) const {
  const std::string_view text = place < rows_.cells().size() ? rows_.cells()[place] : "";
  return is_null_word(text) ? std::nullopt : std::optional(text);
}

Datum DelimitedRow::datum_in(Column column) {
  const std::string_view text = cell(column);
  Datum datum = interpret_word(text);
  if (datum.kind != Datum::Kind::text) return datum;
  require_utf8(text, line());
  if (is_rounded_number(text)) {
    refuse(
        fmt::format("{} looks like an integer that a spreadsheet has rounded; export the "
                    "column as text",
                    excerpt(text)));
  }
  const auto is_between = [&](char open, char close) {
    return text.size() > 1 && text.front() == open && text.back() == close;
  };
  if (is_between('"', '"')) {
    parse_cell(text, line(), [&](Scanner& in) { datum = Datum::of(in.string(kept_)); });
  } else if (is_between('`', '`') && column != Column::txn && column != Column::session) {
    const std::optional<Datum> json = parse_json_datum(text.substr(1, text.size() - 2), kept_);
    if (json && json->kind == Datum::Kind::json) return *json;
  } else if (is_between('{', '}') || is_between('[', ']')) {
    if (const std::optional<Datum> json = parse_json_datum(text, kept_))
      return as_text(*json, text);
  }
  return datum;
}

void DelimitedRow::parse_array(std::string_view text, std::vector<Datum>& elements) {
  parse_cell(text.substr(1), line(), [&](Scanner& in) {
    parse_elements(in, text[0] == '[' ? ']' : '}', kept_, elements,
                   [&](const Datum& json) { return as_text(json, json.text()); });
  });
}

bool DelimitedRow::read_value(DraftOp& op, std::vector<Datum>& elements) {
  if (columns_->place(Column::value) >= rows_.cells().size()) {
    refuse(fmt::format("the row has {} cells, but the header has {}", rows_.cells().size(),
                       columns_->width()));
  }
  const std::string_view text = cell(Column::value);
  if (op.kind == OpKind::scan) {
    const auto as_in_a_cell = [&](const Datum& json) {
      return json.is_array() ? json : as_text(json, json.text());
    };
    if (!is_null_word(text))
      parse_cell(text, line(), [&](Scanner& in) { parse_rows(in, kept_, elements, as_in_a_cell); });
    return true;
  }
  if (op.kind == OpKind::read && is_list(text)) {
    op.kind = OpKind::read_list;
    parse_array(text, elements);
    return true;
  }
  op.value = datum(Column::value);
  if (op.kind != OpKind::append && is_list(text)) {
    try {
      std::vector<Datum> items;
      parse_array(text, items);
      op.value = Datum::of_json(kept_.emplace_back(json_array(items)));
    } catch (const InputError&) {
      // It is text that starts with a bracket.
    }
  }
  return !text.empty();
}

Query DelimitedRow::read_query() {
  Query query;
  parse_cell(cell(Column::key), line(), [&](Scanner& in) { query = parse_query(in, kept_); });
  return query;
}

Time DelimitedRow::time(std::string_view text, TimeReader& clock) {
  if (rows_.separator() == ';' && may_group_thousands(text)) {
    refuse(fmt::format(
        "the point in {} may mark thousands or decimals; export times as plain integers",
        excerpt(text)));
  }
  return clock.read(text, line());
}

}  // namespace isoproof
