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
// A boolean, as languages and SQL clients print it.
std::optional<bool> find_truth(std::string_view word);
// A write of null, which needs no value.
bool is_delete(std::string_view word);
bool is_insert(std::string_view word);
// Whether one statement worked: a boolean, or a word such as ok or failed. Nothing for the outcomes
// that only a transaction has, such as aborted or timeout.
std::optional<bool> find_success(std::string_view word);

inline constexpr std::string_view kDeleteValueWarning =
    "a delete's value is ignored; if it is what the key held, give a read of it before the delete";
inline constexpr std::string_view kRangeDeleteAdvice =
    "Range deletes (delete-range) are not supported: give a scan with the rows that were deleted, "
    "and then a delete of each";

// What a record's fields or columns say of a transaction's outcome.
struct OutcomeClaims {
  std::optional<Status> status;
  std::optional<bool> committed;
  std::optional<bool> aborted;

  // Any other outcome overrules `committed`, which may only say that a reply came.
  void take(Status named);
  // Takes a boolean, or else a status, for `committed` or `aborted`. False for any other word.
  bool take(std::optional<bool>& claim, std::string_view word);
  // Nothing if they say nothing. Throws an InputError for `line` if they contradict each other.
  std::optional<Status> resolve(std::uint32_t line) const;
};

// These throw an InputError for `line` that lists the choices.
[[noreturn]] void refuse_operation(std::string_view word, std::string_view choices,
                                   std::uint32_t line);
OpKind parse_operation(std::string_view word, std::uint32_t line);
Status parse_status(std::string_view word, std::uint32_t line);
Level parse_level(std::string_view word, std::uint32_t line);

// As the native format spells it.
std::string_view word_for(Status status);

}  // namespace isoproof
