#pragma once

#include <string>

#include "frontend/report/ranking.h"

namespace isoproof {

// Writes the anomaly as a history that fails by itself, and returns the name of the format used.
// That is the input's, if it reads back as a history that still fails, and else the native one. A
// path that ends in ".jsonl" asks for the native format, and only one that ends in "/" gets a
// folder. Throws InputError.
std::string write_counterexample(const std::string& path, const Report& report,
                                 const Anomaly& anomaly);

}  // namespace isoproof
