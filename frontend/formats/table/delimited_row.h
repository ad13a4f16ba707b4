#pragma once

#include <string>
#include <unordered_map>

#include "frontend/formats/table/rows.h"
#include "frontend/formats/table/table_builder.h"

namespace isoproof {

// What the cells mean in the row that `rows` are at. Cells have no types, so all but integers,
// nulls, arrays and JSON between backticks is text.
class DelimitedRow final : public TableRow {
 public:
  DelimitedRow(const Rows& rows, const Columns& columns) : rows_(rows) { columns_ = &columns; }

  void forget_text() { kept_.clear(); }
  std::string_view cell(Column column) const {
    const std::size_t place = columns_->place(column);
    return place < rows_.cells().size() ? rows_.cells()[place] : "";
  }
  // JSON objects and arrays that are equal get the text of the first one.
  Datum as_text(const Datum& json, std::string_view spelling);

  std::uint32_t line() const override { return rows_.line(); }
  bool read_value(DraftOp& op, std::vector<Datum>& elements) override;
  Query read_query() override;
  Time time(std::string_view text, TimeReader& clock) override;

 private:
  std::optional<std::string_view> word_at(std::size_t place) const override;
  Datum datum_in(Column column) override;
  void parse_array(std::string_view text, std::vector<Datum>& elements);

  const Rows& rows_;
  KeptText kept_;
  std::unordered_map<std::string, std::string> first_spellings_;
};

}  // namespace isoproof
