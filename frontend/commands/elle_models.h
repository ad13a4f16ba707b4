// Elle's names for workloads, consistency models and anomalies, in our terms. A name that has no
// exact counterpart is an InputError.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/formats/formats.h"
#include "frontend/report/coverage.h"
#include "model/history.h"
#include "model/level.h"

namespace isoproof::elle {

enum class Model : std::uint8_t {
  list_append,
  rw_register,
  closed_predicate,
  cas_register,
  mutex,
  long_fork,
  set,
  set_full
};

Model parse_model(std::string_view name);

// Has a Jepsen history read as one of the model.
void choose_workload(Model model, ReadOptions& reading);

// What shows that the history is of another workload, or nothing.
std::string contradiction(const History& history, Model model);

// Whether Elle would find no dependency at all, and so answer :unknown. Knossos has no such answer;
// for its models it takes a history in which nothing committed. It is not for the set models.
bool has_empty_graph(const History& history, const Coverage& coverage, Model model,
                     std::span<const Guarantee> guarantees);

// What its checker asks for, unless the user names consistency models.
std::string_view default_consistency_model(Model model);

// The levels to check, given two comma-separated lists. Never empty.
std::vector<Level> levels_for(Model model, std::string_view consistency_models,
                              std::string_view anomalies);

}  // namespace isoproof::elle
