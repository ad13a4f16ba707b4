#include "frontend/record/isolation.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "support/errors.h"

namespace isoproof {
namespace {

constexpr std::array<std::string_view, 4> kNames{"read-uncommitted", "read-committed",
                                                 "repeatable-read", "serializable"};
constexpr std::array<std::string_view, 4> kShortNames{"ru", "rc", "rr", "ser"};

}  // namespace

std::string_view name_of(Isolation isolation) { return kNames[static_cast<unsigned>(isolation)]; }

std::string to_sql(Isolation isolation) {
  std::string words(name_of(isolation));
  std::ranges::replace(words, '-', ' ');
  return words;
}

Isolation parse_isolation(std::string_view text) {
  std::string name;
  for (const unsigned char c : text) {
    name += c == ' ' || c == '_' ? '-' : static_cast<char>(std::tolower(c));
  }
  for (unsigned i = 0; i < kNames.size(); ++i) {
    if (name == kNames[i] || name == kShortNames[i]) return static_cast<Isolation>(i);
  }
  throw InputError(
      "the isolation must be one of SQL's: read-uncommitted, read-committed, repeatable-read "
      "(PostgreSQL's name for snapshot isolation) or serializable");
}

}  // namespace isoproof
