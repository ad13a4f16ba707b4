// What a reader should know beside the verdicts. Each item is a few whole sentences.
#pragma once

#include <string>
#include <vector>

#include "frontend/report/report.h"

namespace isoproof {

// The first of the surprises: those about the database, and not about the levels.
std::vector<std::string> diagnoses(const Report& report);

// A violation's likely innocent causes, and where a level that holds promises less than its name
// suggests, or a weaker one fails too.
std::vector<std::string> surprises(const Report& report);

// What could turn this "unknown" into a verdict. Empty if nothing would.
std::string remedy(const Report& report, const Result& result);

}  // namespace isoproof
