// Which of Jepsen's workloads a history is of, and whether jepsen.independent has wrapped it.
#pragma once

#include "frontend/formats/jepsen/parser.h"

namespace isoproof::jepsen {

using Workload = JepsenWorkload;

struct Form {
  Workload workload = Workload::reads_and_writes;
  // Each :value is [key value], and each key has a copy of the workload to itself. For plain
  // registers this is false, since [key value] is just one of their ValueShapes.
  bool is_independent = false;
  // Whether a tag proves that such a pair is jepsen.independent's.
  bool is_tagged = false;
};

// From the history's first operations. A workload in the options is taken at its word.
Form infer_form(Parser& parser, const ReadOptions& options);

bool is_read(const Element& f);
bool is_add(const Element& f);
bool is_removal(const Element& f);
bool is_increment(const Element& f);
bool is_lock_operation(const Element& f);

}  // namespace isoproof::jepsen
