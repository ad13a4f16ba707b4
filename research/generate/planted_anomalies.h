// Anomalies to plant, as scripts that suit registers and, but for those with scans, lists.
#pragma once

#include <string_view>
#include <vector>

#include "research/generate/log.h"

namespace isoproof::generating {

struct ScriptedOperation {
  bool writes;
  // 0 or 1.
  int key;
  // 0 is a read of nothing. Otherwise a list read returns this one element.
  Value value;
  // The read is a scan of just that key.
  bool scans = false;
};

struct ScriptedTransaction {
  // Each actor is a session.
  std::size_t actor;
  std::vector<ScriptedOperation> operations;
  // Transactions of one round overlap in time, and precede those of the next.
  int round = 0;
  Status status = Status::committed;
};

struct Script {
  std::string_view anomaly;
  // In the order of their rounds.
  std::vector<ScriptedTransaction> transactions;

  std::size_t actor_count() const;
  bool has_scans() const;
};

// An empty name gives an empty script. Throws InputError for an unknown one.
Script script_for(std::string_view anomaly);

}  // namespace isoproof::generating
