// Jepsen's workloads that we know and do not check. Each is refused by name, with the way forward.
// All of these throw BadOperation.
#pragma once

#include "frontend/formats/jepsen/workload.h"

namespace isoproof::jepsen {

[[noreturn]] void refuse_workload(std::string_view evidence, std::string_view name);

// For an :f, or a micro-operation's, that the history's workload lacks.
[[noreturn]] void refuse_function(const Element& f, Workload own);
// Returns if no workload is known by the function.
void refuse_if_known_function(const Element& f);

// For a collection that a read returned, although no write has one. Returns if no workload is known
// by it.
void refuse_if_known_answer(const Element& answer);

}  // namespace isoproof::jepsen
