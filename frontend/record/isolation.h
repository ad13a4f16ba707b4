// The isolation that a database is asked for. What it then delivers is a Level.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace isoproof {

enum class Isolation : std::uint8_t {
  read_uncommitted,
  read_committed,
  repeatable_read,
  serializable
};

// As in "repeatable-read".
std::string_view name_of(Isolation isolation);
// As in "repeatable read".
std::string to_sql(Isolation isolation);

// In any letter case; spaces and underscores count as hyphens. Throws InputError.
Isolation parse_isolation(std::string_view text);

}  // namespace isoproof
