// From a history to its report: reading, checking and explaining.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "evidence/check.h"
#include "frontend/formats/formats.h"
#include "frontend/report/report.h"

namespace isoproof {

struct Inspection {
  // None means a survey.
  std::vector<Guarantee> guarantees;
  bool single_execution = false;
  // For all histories, and for each. They take the place of the deadlines below.
  Deadline interruption;
  std::optional<double> timeout;
  ReadOptions reading;
  CheckOptions checking;
  Length length = Length::abridged;
  bool wants_fingerprint = false;
  // If set, what it makes of a file's history is checked instead.
  std::function<History(const History&, const Deadline&)> recast = nullptr;
  // Gets a first report, from any thread, if some levels are decided and others take long, or if
  // shrinking does. A violation may then have no counterexample yet.
  std::function<void(const Report&)> on_first_report = nullptr;
};

// Bad input becomes the report's error. Running out of time or memory gives "unknown".
Report inspect(const std::string& path, const Inspection& inspection);
Report inspect(const std::string& source, History history, const Inspection& inspection);

}  // namespace isoproof
