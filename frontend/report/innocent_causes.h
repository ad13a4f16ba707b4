// Faults of the recording, not of the database, that would explain a violation.
#pragma once

#include <string>
#include <vector>

#include "frontend/report/report.h"
#include "model/sub_history.h"

namespace isoproof {

// Each is a few whole sentences, which end in the flag that tests the cause.
std::vector<std::string> innocent_causes(const Report& report, const SubHistories& parts,
                                         const ReadOptions& reading);

}  // namespace isoproof
