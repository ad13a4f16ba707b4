// The model-labelled histories of tests/cases.
#pragma once

#include <string>
#include <vector>

#include "model/history.h"
#include "model/level.h"

namespace isoproof::tests {

struct Label {
  Guarantee guarantee;
  bool holds;
};

struct Case {
  std::string name;
  History history;
  std::vector<Label> labels;
};

// The classic ones come first.
const std::vector<Case>& all_cases();
const std::vector<Case>& classic_cases();
// Those with scans or failed comparisons, which the above lack. The named ones come first.
const std::vector<Case>& scan_cases();
const History& classic(const std::string& name);

// The rows of a file of tab-separated values, header included.
std::vector<std::vector<std::string>> read_table(const std::string& path);

}  // namespace isoproof::tests
