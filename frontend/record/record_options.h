#pragma once

#include <memory>

#include "frontend/record/database.h"
#include "frontend/record/workload.h"
#include "support/deadline.h"

namespace isoproof {

// All of one product.
struct Servers {
  // At least one. Each client writes to one of them, and moves to the next after a failure.
  std::vector<std::shared_ptr<const Database>> primaries;
  std::vector<std::shared_ptr<const Database>> replicas = {};
  // Whether writes may go to several servers, also by way of a URL that lists hosts.
  bool can_fail_over = false;
};

struct FaultOptions {
  // For the shell. They take turns.
  std::vector<std::string> commands;
  // Before the first, and from the end of each to the next.
  double interval_seconds = 5;
  std::optional<std::uint64_t> limit = std::nullopt;
};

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
  // Each read-only transaction picks a replica, where otherwise each session has its own.
  bool switches_replicas = false;
  FaultOptions faults;
  // Its cancellation ends the run early, and every wait in it.
  Deadline interruption;
};

}  // namespace isoproof
