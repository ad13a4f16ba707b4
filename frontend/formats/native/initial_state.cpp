#include "frontend/formats/native/initial_state.h"

#include <fmt/core.h>

namespace isoproof {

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
  entries_.push_back({key, json.value("a value")});
}

void InitialState::parse_registers(JsonScanner& json) {
  json.keep_text_in(kept_);
  json.each_item("an array of keys", [&] { registers_.push_back(json.datum("a key")); });
}

void InitialState::set_table(const Datum& table) {
  table_ = table;
  table_.text = kept_.emplace_back(table.text);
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

void InitialState::apply(HistoryBuilder& builder, TableNames& tables) {
  for (const Datum& key : registers_) builder.declare_register(builder.key(key));
  for (const Entry& entry : entries_) {
    KeptText kept;
    KeyId spelt = kNone<KeyId>;
    if (keys_are_fields_) {
      std::optional<Datum> other = parse_numeral(entry.key.text);
      // Most fields are words, which need no parsing to be told from JSON.
      if (!other && (json_literal_length(entry.key.text) > 0 || entry.key.text.starts_with('['))) {
        other = parse_json_datum(entry.key.text, kept);
        if (other && other->kind != Datum::Kind::json) other.reset();
      }
      if (other) spelt = builder.find_key(tables.qualify(table_, *other, line_, kept));
    }
    if (spelt != kNone<KeyId>) set(builder, spelt, entry);
    const Datum key = spelt != kNone<KeyId> && table_ == Datum::null()
                          ? entry.key
                          : tables.qualify(table_, entry.key, line_, kept);
    if (spelt == kNone<KeyId> || builder.find_key(key) != kNone<KeyId>) {
      set(builder, builder.key(key), entry);
    }
  }
}

}  // namespace isoproof
