// A report as something to look at. Each function returns a whole file, whatever the verdicts.
#pragma once

#include <optional>
#include <string>

#include "frontend/report/report.h"
#include "support/deadline.h"

namespace isoproof {

struct PageOptions {
  // A long witness is shown in part: around this transaction (--html-around), else from its start.
  std::optional<TxnId> around;
  // Once it expires, the witnesses and neighbours of a long history are left out, and the page says
  // so. Stopped is never thrown.
  Deadline deadline;
};

// One self-contained page.
std::string to_html(const Report& report, const PageOptions& options = {});

// The dependency graph of each distinct counterexample; in a survey, the one with the fewest
// culprits and those of the weakest levels that fail. Where nothing is violated, the picture says
// so.
std::string to_dot(const Report& report);
std::string to_svg(const Report& report);

}  // namespace isoproof
