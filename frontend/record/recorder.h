// Runs a concurrent workload on a live database, and streams the history.
#pragma once

#include "frontend/record/journal.h"
#include "frontend/record/record_options.h"

namespace isoproof {

struct Recording {
  // As in "PostgreSQL 15.18".
  std::string product;
  // What the first primary really runs.
  Isolation isolation = Isolation::serializable;
  Tally tally = {};
  std::uint64_t faults = 0;
  double seconds = 0;
  bool was_interrupted = false;
  // Why the run did not test what it was asked to, so that a level that holds means little.
  std::vector<std::string> shortfalls = {};
  // Printable: the errors that clients met, and a table that could not be dropped.
  std::vector<std::string> warnings = {};
};

// Ends early, with a valid history, on an interruption or when the sink has had enough.
// Throws InputError if the run cannot start.
Recording record(const Servers& servers, const RecordOptions& options, const LineSink& sink);

// Only the product and the isolation that a run would have. Throws InputError.
Recording rehearse(const Servers& servers, const RecordOptions& options);

}  // namespace isoproof
