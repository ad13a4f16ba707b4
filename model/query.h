// What a scan asks for.
#pragma once

#include <compare>
#include <optional>
#include <string>
#include <vector>

#include "model/datum.h"

namespace isoproof {

// Numbers by value, then text by its bytes, then all else.
std::strong_ordering compare_data(const Datum& a, const Datum& b);
bool is_number(const Datum& datum);

// A key of the form [table, key], taken apart.
struct TableKey {
  // In JSON.
  std::string_view table;
  Datum key;
};
// Text is borrowed from `composite`, or from `buffer` if it had escapes.
std::optional<TableKey> split_key(const Datum& composite, std::string& buffer);

// A null datum is a part that is not given. Text is borrowed.
struct Query {
  struct Remainder {
    std::int64_t modulus;
    std::int64_t remainder;
  };

  // With it, the query covers only keys of the form [table, key], and the rest speaks of `key`.
  Datum table;
  Datum from, to;
  Datum prefix;
  // Whole keys. No others are covered.
  std::optional<std::vector<Datum>> keys;

  Datum min, max;
  std::optional<Remainder> mod;
  std::optional<std::vector<Datum>> in;

  std::optional<std::uint64_t> limit;
  bool reverse = false;

  // Whatever the limit.
  bool covers(const Datum& key) const;
  bool has_condition() const { return min != Datum::null() || max != Datum::null() || mod || in; }
  // Null never does.
  bool matches(const Datum& value) const;
};

// As the native format writes it.
std::string to_json(const Query& query);

}  // namespace isoproof
