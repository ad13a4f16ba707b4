#pragma once

#include <optional>
#include <string_view>

#include "model/history.h"

namespace isoproof {

// What a table's `op` cell says.
struct RowVerb {
  enum class Kind : std::uint8_t { operation, deletion, initial, begin, outcome };
  Kind kind;
  OpKind operation = OpKind::write;
  Status status = Status::committed;
  bool is_insert = false;

  std::optional<Status> outcome() const {
    return kind == Kind::outcome ? std::optional(status) : std::nullopt;
  }
  bool has_key() const { return kind <= Kind::initial; }
};

std::optional<RowVerb> find_verb(std::string_view word);

}  // namespace isoproof
