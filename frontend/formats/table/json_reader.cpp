// JSON with one operation a line: a table whose columns are fields.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "frontend/formats/native/initial_state.h"
#include "frontend/formats/table/table.h"
#include "frontend/formats/table/table_builder.h"
#include "frontend/formats/text/queries.h"

namespace isoproof {
namespace {

class JsonRow final : public TableRow {
 public:
  JsonRow(Source& source, InitialState& initial) : source_(source), initial_(initial) {}

  // Returns false for the line of the initial state.
  bool parse(JsonScanner& json) {
    kept_.clear();
    names_.clear();
    values_.clear();
    line_ = json.line();
    json.keep_text_in(kept_);
    json.each_field(R"(an operation such as {"txn": 1, "op": "read", "key": "x", "value": 1})",
                    [&](std::string_view name) {
                      names_.push_back(name);
                      values_.push_back(json);
                      json.skip_value();
                      check_record_size(json);
                    });
    if (!names_.empty() && same_name(names_[0], "initial")) {
      if (initial_.is_given()) refuse("the initial state must be given once");
      if (names_.size() > 1 && (names_.size() > 2 || !same_name(names_[1], "registers"))) {
        refuse(R"("initial" needs a line of its own)");
      }
      initial_.parse(values_[0]);
      if (names_.size() > 1) initial_.parse_registers(values_[1]);
      return false;
    }
    find_columns();
    return true;
  }

  std::uint32_t line() const override { return line_; }
  bool read_value(DraftOp& op, std::vector<Datum>& elements) override {
    // A read that lacks the field would pass for a read of null.
    if (!has(Column::value) && word(Column::success) != "false") refuse_missing(Column::value);
    if (!has(Column::value)) return false;
    JsonScanner json = values_[columns_->place(Column::value)];
    parse_value(json, op, elements);
    if (!std::exchange(warned_of_rounding_, warned_of_rounding_ || json.rounded_number())) {
      warn_of_rounded_number(json, source_);
    }
    return true;
  }

  Query read_query() override {
    JsonScanner json = values_[columns_->place(Column::key)];
    return parse_json_query(json);
  }

 private:
  Datum datum_in(Column column) override {
    return JsonScanner(values_[columns_->place(column)]).value("a value");
  }

  std::optional<std::string_view> word_at(std::size_t place) const override {
    JsonScanner json = values_[place];
    if (json.take_null()) return std::nullopt;
    if (json.peek() == '"') return json.text("");
    const std::string_view rest = json.rest();
    json.skip_value();
    return trimmed(rest.substr(0, std::min(rest.size() - json.rest().size(), rest.find('\n'))));
  }

  // Rows differ in their fields, and nearly always as the row before does.
  void find_columns() {
    if (!std::ranges::equal(names_, known_names_)) {
      known_names_.assign(names_.begin(), names_.end());
      auto found = layouts_.find(known_names_);
      if (found == layouts_.end()) found = add_layout();
      columns_ = &found->second;
    }
    if (columns_ == nullptr) refuse("the object is empty");
    if (!has(Column::op)) refuse_missing(Column::op);
    const std::optional<RowVerb> verb = find_verb(word(Column::op).value_or(""));
    if (!verb) return;
    if (verb->has_key() && !has(Column::key)) refuse_missing(Column::key);
    if (verb->kind != RowVerb::Kind::initial && !has(Column::txn) &&
        !is_declared_absent(Column::txn, source_.options())) {
      refuse_missing(Column::txn);
    }
  }

  using Layouts = std::map<std::vector<std::string>, Columns>;

  Layouts::iterator add_layout() {
    // A file may make up new names without end.
    constexpr std::size_t kMostRemembered = 1000;
    if (layouts_.size() == kMostRemembered) layouts_.clear();
    const Columns columns(names_, line_, source_.options(), "field");
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (mentioned_.size() == kMostRemembered || !mentioned_.emplace(names_[i]).second) continue;
      if (!columns.uses(i))
        source_.warn(unknown_name_warning(line_, "field", names_[i], kColumnNames));
      if (columns.place(Column::txn) == i) warn_if_named_id(names_[i], line_, source_);
    }
    return layouts_.emplace(known_names_, columns).first;
  }

  [[noreturn]] void refuse_missing(Column column) const {
    std::vector<std::string_view> words;
    for (std::size_t i = 0; i < names_.size(); ++i) words.push_back(word_at(i).value_or(""));
    refuse_missing_column(column, *columns_, names_, words, line_, source_.options());
  }

  Source& source_;
  InitialState& initial_;
  std::uint32_t line_ = 0;
  std::vector<std::string_view> names_;
  // Each stands at its field's value.
  std::vector<JsonScanner> values_;
  KeptText kept_;

  Layouts layouts_;
  std::vector<std::string> known_names_;
  std::set<std::string, std::less<>> mentioned_;
  bool warned_of_rounding_ = false;
};

}  // namespace

bool looks_like_json_rows(std::string_view head) {
  JsonOutline outline = outline_json(head);
  if (outline.has("initial")) outline = outline_json(head.substr(outline.end));
  const auto is_jepsen_type = [](const JsonOutline::Field& field) {
    return same_name(field.name, "type") && is_one_of(field.text, "invoke ok fail info");
  };
  const auto has_column = [&](Column column) {
    return std::ranges::any_of(outline.fields, [&](const JsonOutline::Field& field) {
      const std::optional<Naming> naming = find_column(field.name, {});
      return naming && naming->column == column;
    });
  };
  // A log's other lines say "start" and "commit" too.
  const auto is_verb = [&](const JsonOutline::Field& field) {
    const std::optional<RowVerb> verb = find_verb(field.text);
    if (!verb) return false;
    if (is_one_of(field.name, "op operation")) return true;
    if (verb->has_key()) return outline.fields.size() >= 3;
    const std::optional<Naming> naming = find_column(field.name, {});
    return naming ? naming->column == Column::op && has_column(Column::txn) : false;
  };
  return outline.arrays <= 1 && !outline.has("ops") && !outline.has("operations") &&
         !outline.has("params") && !outline.has("initial") && !outline.is_jepsen_operation() &&
         std::ranges::none_of(outline.fields, is_jepsen_type) &&
         std::ranges::any_of(outline.fields, [&](const JsonOutline::Field& field) {
           return !same_name(field.name, "f") && is_verb(field);
         });
}

History read_json_rows(Source& source) {
  TableFacts facts(source);
  return read_with_clocks(source, [&](Clocks& clocks) {
    InitialState initial(source);
    JsonRow row(source, initial);
    TableBuilder table(source, clocks, facts);
    JsonScanner json(source.bytes());
    bool in_array = false;
    try {
      while (find_json_record(json, in_array)) {
        json.extend_by(source.load_ahead(json.offset()));
        source.release_before(json.offset());
        table.builder().anticipate(source.share_before(json.offset()));
        if (row.parse(json)) table.add(row);
      }
    } catch (const CutShort& cut) {
      source.cut_short(cut.place());
    }
    initial.apply(table.builder(), facts.tables);
    return initial.settle(std::move(table).finish(source.initial_or()));
  });
}

}  // namespace isoproof
