// What --verbose prints: the fields of Elle's analysis that scripts read.
#pragma once

#include <string>
#include <string_view>

#include "frontend/report/report.h"

namespace isoproof::elle {

// The anomaly type of a history that tests nothing.
inline constexpr std::string_view kEmptyGraph = "empty-transaction-graph";

// `doubt` is why the verdict is "unknown" although every level holds: kEmptyGraph, a message, or
// nothing.
std::string analysis_json(const Report& report, Verdict verdict, std::string_view doubt);

}  // namespace isoproof::elle
