// Which of Jepsen's workloads a history is of.
#pragma once

#include "frontend/formats/jepsen/parser.h"

namespace isoproof::jepsen {

enum class Workload : std::uint8_t {
  // Transactions of micro-operations, or registers.
  reads_and_writes,
  set,
  // One set for each key, as in [key element].
  independent_sets,
  mutex,
  increments,
};

// From the history's first operations.
Workload infer_workload(Parser& parser, const Deadline& deadline);

bool is_add(const Element& f);
bool is_increment(const Element& f);

// These throw BadOperation.
[[noreturn]] void refuse_workload(std::string_view evidence);
[[noreturn]] void refuse_function(const Element& f);

}  // namespace isoproof::jepsen
