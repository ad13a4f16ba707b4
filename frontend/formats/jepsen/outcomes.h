// What became of an operation, by its :type and by the fields that may contradict it.
#pragma once

#include <optional>
#include <string_view>

#include "frontend/formats/jepsen/record.h"
#include "model/history.h"

namespace isoproof::jepsen {

// Nothing for an invocation. Throws BadOperation.
std::optional<Status> outcome_of(const Element& type);

// The field, such as `:committed false`, which says that the operation did not happen. Else empty.
std::string_view denial_in(const Record& record);

// Whether the :value of a write or :cas that completed says no more than that: :ok, or true.
bool is_bare_acknowledgement(const Element& value);

// Whether a :cas that failed names no error, or one that says that the key held something else.
bool failed_its_comparison(const Record& record);

// The error, if it leaves open whether the operation took effect. Else empty.
std::string_view indefinite_error_in(const Record& record);

}  // namespace isoproof::jepsen
