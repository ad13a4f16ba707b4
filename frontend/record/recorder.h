// Runs a concurrent workload on a live database, and streams the history.
#pragma once

#include "frontend/record/database.h"
#include "frontend/record/journal.h"

namespace isoproof {

struct RecordOptions {
  // Empty means the database's default.
  std::optional<Isolation> isolation;
  WorkloadOptions workload;
  unsigned clients = 8;
  // Ends the run after so many seconds, even with transactions left.
  std::optional<double> duration;
  // How many seconds a client keeps trying after an error, before the run gives up.
  double reconnect_seconds = 10;
  // Statements to run on each new connection.
  std::vector<std::string> session_sql;
};

struct Recording {
  // As in "PostgreSQL 15.18".
  std::string product;
  Isolation isolation = Isolation::serializable;
  Tally tally;
  double seconds = 0;
  // The run ended early because the database kept failing.
  bool gave_up = false;
  // Printable: the errors that clients met, and a table that could not be dropped.
  std::vector<std::string> warnings;
};

// Ends early, with a valid history, on Deadline::interrupt_all() or when the sink has had enough.
// Throws InputError if the run cannot start.
Recording record(const Database& database, const RecordOptions& options, const LineSink& sink);

}  // namespace isoproof
