#include "frontend/formats/table_names.h"

#include <fmt/core.h>

#include <array>

namespace isoproof {

Datum TableNames::look_up(const Datum& table, const Datum& key, std::uint32_t line,
                          KeptText& kept) {
  if (table.kind == Datum::Kind::null) {
    if (!key.is_array() && (warned_line_ == 0 || warned_line_ == line)) {
      warned_line_ = line;
      source_.warn(fmt::format("line {}: key {} has no table, so it is none of the tables' keys",
                               line, printable(to_json(key))));
    }
    return key;
  }
  names_.insert(to_json(table));
  if (has_several_) return Datum::of_json(kept.emplace_back(json_array(std::array{table, key})));
  if (names_.size() == 1) return key;
  has_several_ = true;
  throw ReadAgain{};
}

}  // namespace isoproof
