// A failover to a replica that lags loses the writes that had not reached it. The verdict needs
// only one of them. This finds all that the history shows, which is what the user will want to
// know.
#pragma once

#include "frontend/report/report.h"
#include "model/sub_history.h"

namespace isoproof {

// Renames the stale reads that come of them, and returns a note that lists their transactions.
// Nothing if there are none, or the history tells of neither servers nor faults.
std::optional<std::string> report_lost_writes(Report& report, const SubHistories& parts);

}  // namespace isoproof
