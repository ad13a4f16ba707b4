#include "frontend/formats/native/initial_state.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/text/queries.h"
#include "model/history_copier.h"

namespace isoproof {
namespace {

Datum in_table(const std::optional<std::string>& table, const Datum& key, KeptText& kept) {
  if (!table) return key;
  return Datum::of_json(kept.emplace_back(fmt::format("[{},{}]", *table, to_json(key))));
}

// Turns some keys from "7" into 7, also within [table, key].
class NumeralCopier final : public HistoryCopier {
 public:
  NumeralCopier(const History& history, std::span<const KeyId> numerals)
      : HistoryCopier(history), history_(history), numerals_(numerals) {}

 private:
  Datum key(KeyId k) const override {
    const Datum whole = history_.datum(k);
    if (!std::ranges::binary_search(numerals_, k)) return whole;
    const std::optional<TableKey> parts = split_key(whole, text_);
    if (!parts) return *parse_numeral(whole.text());
    return Datum::of_json(text_ = fmt::format("[{},{}]", parts->table, parts->key.text()));
  }

  const History& history_;
  std::span<const KeyId> numerals_;
  mutable std::string text_;
};

}  // namespace

void InitialState::parse(JsonScanner& json) {
  line_ = json.record_line();
  keys_are_fields_ = json.peek() != '[';
  json.keep_text_in(kept_);
  if (keys_are_fields_) {
    return json.each_field(R"(an initial state such as {"x": 1})",
                           [&](std::string_view key) { parse_value(json, Datum::of(key)); });
  }
  json.each_item("", [&] {
    json.expect('[', "a [key, value] pair");
    const Datum key = json.datum("a key");
    json.expect(',', "','");
    parse_value(json, key);
    json.expect_closer(']', "']'");
  });
}

void InitialState::parse_value(JsonScanner& json, const Datum& key) {
  source_.advance_to(json.offset());
  entries_.push_back({copy_of(key), copy_of(json.value("a value"))});
}

void InitialState::parse_registers(JsonScanner& json) {
  json.keep_text_in(kept_);
  json.each_item("an array of keys", [&] { registers_.push_back(copy_of(json.datum("a key"))); });
}

void InitialState::set_table(const Datum& table) { table_ = copy_of(table); }

Datum InitialState::copy_of(const Datum& datum) {
  return datum.has_text() ? Datum(datum.kind, kept_.emplace_back(datum.text())) : datum;
}

void InitialState::set(HistoryBuilder& builder, KeyId key, const Entry& entry) const {
  const auto refuse = [&](std::string_view cause) {
    refuse_line(line_, fmt::format("key {} {}", printable(to_json(entry.key)), cause));
  };
  // Elsewhere, [] only says that a list starts empty.
  const bool is_nothing = entry.value == Datum::of_json("[]") && !builder.holds_arrays(key);
  const Datum value = is_nothing ? Datum::null() : entry.value;
  if (builder.is_appended_to(key) && value != Datum::null()) {
    refuse("has an initial value, but is used as a list, and every list starts empty");
  }
  if (builder.has_initial(key)) refuse("has two initial values");
  builder.set_initial(key, value);
}

void InitialState::apply(HistoryBuilder& builder, const TableNames& tables) {
  for (const Datum& key : registers_) builder.declare_register(builder.key(key));
  // Without a table of its own, a key is that of every table.
  std::vector<std::optional<std::string>> places{std::nullopt};
  if (tables.has_several() && table_ != Datum::null()) places = {to_json(table_)};
  if (tables.has_several() && table_ == Datum::null())
    places.insert(places.end(), tables.names().begin(), tables.names().end());
  for (const Entry& entry : entries_) {
    KeptText kept;
    bool is_used = false;
    for (const std::optional<Datum>& key : {std::optional(entry.key), as_json(entry.key, kept)}) {
      for (const std::optional<std::string>& table : places) {
        if (!key) break;
        const KeyId id = builder.find_key(in_table(table, *key, kept));
        if (id != kNone<KeyId>) set(builder, id, entry);
        is_used = is_used || id != kNone<KeyId>;
      }
    }
    if (is_used) continue;
    const KeyId id = builder.key(in_table(places[0], entry.key, kept));
    set(builder, id, entry);
    if (keys_are_fields_ && parse_numeral(entry.key.text())) unnamed_numerals_.push_back(id);
  }
}

History InitialState::settle(History history) const {
  if (unnamed_numerals_.empty() || !history.has_scans()) return history;
  bool has_integers = std::ranges::any_of(history.scans(), [&](OpId scan) {
    const Query query = history.query(scan);
    return is_number(query.from) || is_number(query.to);
  });
  std::string buffer;
  for (const KeyId k : history.keys()) {
    if (std::ranges::binary_search(unnamed_numerals_, k)) continue;
    const Datum key = without_table(history.datum(k), buffer);
    if (key.kind == Datum::Kind::text && parse_numeral(key.text())) return history;
    has_integers = has_integers || is_number(key);
  }
  if (!has_integers) return history;
  return NumeralCopier(history, unnamed_numerals_).copy_whole(source_.options().deadline);
}

// What else a field's name may stand for.
std::optional<Datum> InitialState::as_json(const Datum& key, KeptText& kept) const {
  if (!keys_are_fields_) return std::nullopt;
  if (const std::optional<Datum> number = parse_numeral(key.text())) return number;
  // Most are words, which need no parsing to be told from JSON.
  if (json_literal_length(key.text()) == 0 && !key.text().starts_with('[')) return std::nullopt;
  const std::optional<Datum> other = parse_json_datum(key.text(), kept);
  return other && other->kind == Datum::Kind::json ? other : std::nullopt;
}

}  // namespace isoproof
