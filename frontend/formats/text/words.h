// What people call operations and outcomes, in any letter case.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "model/history.h"

namespace isoproof {

// Never `read_list`, which the value decides.
std::optional<OpKind> find_operation(std::string_view word);
std::optional<Status> find_status(std::string_view word);

// These throw an InputError for `line` that lists the choices.
OpKind parse_operation(std::string_view word, std::uint32_t line);
Status parse_status(std::string_view word, std::uint32_t line);
Level parse_level(std::string_view word, std::uint32_t line);

// As the native format spells them.
std::string_view word_for(OpKind kind);
std::string_view word_for(Status status);

}  // namespace isoproof
