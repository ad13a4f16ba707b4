#include "frontend/formats/text/queries.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "frontend/formats/output.h"
#include "frontend/formats/text/atoms.h"
#include "support/text.h"

namespace isoproof {
namespace {

enum class QueryField : std::uint8_t {
  table,
  from,
  to,
  prefix,
  limit,
  reverse,
  min,
  max,
  keys,
  mod,
  in
};
constexpr std::array<std::string_view, 11> kQueryFields{
    "table", "from", "to", "prefix", "limit", "reverse", "min", "max", "keys", "mod", "in"};

class QueryReader {
 public:
  explicit QueryReader(const Scanner& in) : in_(in) {}

  QueryField start(std::string_view name) {
    const auto* found = std::ranges::find_if(
        kQueryFields, [&](std::string_view known) { return same_name(name, known); });
    if (found == kQueryFields.end()) {
      in_.refuse(
          fmt::format("a query has no field {}: it may have from, to, prefix, keys, table, limit "
                      "and reverse, and for values min, max, mod and in.{}",
                      excerpt(name), did_you_mean(name, kQueryFields)));
    }
    const auto place = static_cast<unsigned>(found - kQueryFields.begin());
    if ((seen_ >> place & 1) != 0) in_.refuse(fmt::format("the query has '{}' twice", *found));
    seen_ |= 1U << place;
    return static_cast<QueryField>(place);
  }

  static bool takes_list(QueryField field) { return field >= QueryField::keys; }

  void set(QueryField field, const Datum& value) {
    if (value == Datum::null()) return;
    if (field == QueryField::limit) {
      require(value.kind == Datum::Kind::integer && value.bits() >> 63 == 0, field,
              "a number of rows");
      query.limit = value.bits();
    } else if (field == QueryField::reverse) {
      require(value.text() == "true" || value.text() == "false", field, "true or false");
      query.reverse = value.text() == "true";
    } else if (field == QueryField::table) {
      query.table = value;
    } else if (field == QueryField::prefix) {
      require(value.kind == Datum::Kind::text, field, "a string");
      query.prefix = value;
    } else {
      require(is_number(value) || value.kind == Datum::Kind::text, field, "a number or a string");
      (field == QueryField::from  ? query.from
       : field == QueryField::to  ? query.to
       : field == QueryField::min ? query.min
                                  : query.max) = value;
    }
  }

  void set(QueryField field, std::vector<Datum> items) {
    if (field != QueryField::mod)
      return void((field == QueryField::keys ? query.keys : query.in) = std::move(items));
    const auto is_natural = [](const Datum& item) {
      return item.kind == Datum::Kind::integer && item.bits() >> 63 == 0;
    };
    require(items.size() == 2 && std::ranges::all_of(items, is_natural) &&
                items[1].bits() < items[0].bits(),
            field, "[m, r], with a remainder r from 0 to m - 1");
    query.mod = {static_cast<std::int64_t>(items[0].bits()),
                 static_cast<std::int64_t>(items[1].bits())};
  }

  void take_json_fields(JsonScanner& json, bool in_values) {
    json.each_field(
        in_values ? R"(a condition such as {"min": 1})" : R"(a query such as {"from": 1, "to": 9})",
        [&](std::string_view name) {
          if (!in_values && same_name(name, "values"))
            return json.take_null() ? void() : take_json_fields(json, true);
          const QueryField field = start(name);
          const bool is_of_values = field >= QueryField::min && field != QueryField::keys;
          if (is_of_values != in_values) {
            json.refuse(fmt::format(R"({} belongs {} the query's "values")", excerpt(name),
                                    in_values ? "outside" : "inside"));
          }
          if (json.take_null()) return;
          if (!takes_list(field)) return set(field, json.value("a value", 1));
          std::vector<Datum> items;
          json.each_item("an array", [&] {
            items.push_back(json.value("a value", 1));
            check_record_size(json);
          });
          set(field, std::move(items));
        });
  }

  Query query;

 private:
  void require(bool holds, QueryField field, std::string_view what) const {
    if (!holds)
      in_.refuse(fmt::format("a query's '{}' must be {}",
                             kQueryFields[static_cast<std::size_t>(field)], what));
  }

  const Scanner& in_;
  unsigned seen_ = 0;
};

// It gets the line alone, as JSON would take line ends for space.
template <typename Parse>
void as_json(Scanner& in, KeptText& kept, const Parse& parse) {
  JsonScanner json(in.rest().substr(0, in.rest().find('\n')), in.line());
  json.keep_text_in(kept);
  parse(json);
  in.skip(json.offset());
}

void skip_separators(Scanner& in) {
  in.take_while([](char c) { return is_blank(c) || c == ','; });
}

void take_sign(Scanner& in, std::string_view what) {
  in.skip_blanks();
  if (!in.take('=')) in.expected(what);
  in.skip_blanks();
}

void refuse_null_in_row(const Scanner& in, std::span<const Datum> rows) {
  if (rows[rows.size() - 2] == Datum::null()) in.refuse("a row's key cannot be null");
  check_record_size(in);
}

}  // namespace

Datum without_table(const Datum& key, std::string& buffer) {
  const std::optional<TableKey> parts = split_key(key, buffer);
  return parts ? parts->key : key;
}

bool is_query_field(std::string_view name) {
  const auto is_named = [&](std::string_view known) { return same_name(name, known); };
  return is_named("values") || std::ranges::any_of(kQueryFields, is_named);
}

Query parse_json_query(JsonScanner& json) {
  QueryReader reader(json);
  reader.take_json_fields(json, false);
  return std::move(reader.query);
}

void parse_json_rows(JsonScanner& json, std::vector<Datum>& rows) {
  json.each_item("the scan's rows, such as [[2, \"x\"]]", [&] {
    json.expect('[', "a row as [key, value]");
    rows.push_back(json.value("the row's key", 2));
    json.expect(',', "',' and the row's value");
    rows.push_back(json.value("the row's value", 2));
    json.expect_closer(']', "']' after the row's value");
    refuse_null_in_row(json, rows);
  });
}

Query parse_query(Scanner& in, KeptText& kept) {
  QueryReader reader(in);
  if (in.peek() == '{') {
    as_json(in, kept, [&](JsonScanner& json) { reader.query = parse_json_query(json); });
  } else if (!in.take('*') && !is_letter(in.peek())) {
    in.expected("a query such as from=1 to=9, or * for all keys");
  }
  for (skip_separators(in); is_letter(in.peek()); skip_separators(in)) {
    const QueryField field = reader.start(in.take_while(is_letter));
    if (field == QueryField::reverse && in.peek() != '=') {
      reader.query.reverse = true;
      continue;
    }
    take_sign(in, "'=', as in from=1");
    if (!QueryReader::takes_list(field)) {
      reader.set(field, parse_atom(in, kept, "a value"));
      continue;
    }
    if (!in.take('[')) in.expected("a list such as [1,2]");
    std::vector<Datum> items;
    parse_elements(in, ']', kept, items);
    reader.set(field, std::move(items));
  }
  return std::move(reader.query);
}

void parse_rows(Scanner& in, KeptText& kept, std::vector<Datum>& rows,
                const std::function<Datum(const Datum&)>& nested) {
  const std::size_t first = rows.size();
  if (in.peek() == '[') {
    as_json(in, kept, [&](JsonScanner& json) { parse_json_rows(json, rows); });
    for (std::size_t i = first; nested && i < rows.size(); ++i) {
      if (rows[i].kind == Datum::Kind::json) rows[i] = nested(rows[i]);
    }
    return;
  }
  const auto take_atom = [&](std::string_view what) {
    const bool is_nested = nested && in.peek() == '{';
    const Datum atom = parse_atom(in, kept, what);
    rows.push_back(is_nested ? nested(atom) : atom);
  };
  if (!in.take('{')) in.expected("the scan's rows, such as {2=x 7=y}, or {} for none");
  for (skip_separators(in); !in.take('}'); skip_separators(in)) {
    take_atom("a row's key, or '}'");
    take_sign(in, "'=' and the row's value");
    take_atom("the row's value");
    refuse_null_in_row(in, rows);
  }
}

std::string spell_query(const Query& query) {
  std::string text;
  Separator space(" ");
  const auto add = [&](std::string_view name, const Datum& datum) {
    if (datum != Datum::null()) text += fmt::format("{}{}={}", space(), name, spell_atom(datum));
  };
  const auto add_list = [&](std::string_view name, std::span<const Datum> items) {
    text += fmt::format("{}{}=[", space(), name);
    Separator comma(",");
    for (const Datum& item : items) text.append(comma()).append(spell_atom(item));
    text += ']';
  };
  add("table", query.table);
  add("from", query.from);
  add("to", query.to);
  add("prefix", query.prefix);
  if (query.keys) add_list("keys", *query.keys);
  add("min", query.min);
  add("max", query.max);
  if (query.mod)
    add_list("mod", std::array{Datum::of(query.mod->modulus), Datum::of(query.mod->remainder)});
  if (query.in) add_list("in", *query.in);
  if (query.limit) add("limit", Datum::of_unsigned(*query.limit));
  if (query.reverse) text.append(space()).append("reverse");
  return text.empty() ? "*" : text;
}

std::string spell_rows(const History& history, OpId scan) {
  std::string text = "{";
  Separator space(" ");
  for (const OpId o : history.rows_of_scan(scan)) {
    const Operation& row = history.op(o);
    text += fmt::format("{}{}={}", space(), spell_atom(history.datum(row.key())),
                        spell_atom(history.datum(row.value())));
  }
  return text + '}';
}

}  // namespace isoproof
