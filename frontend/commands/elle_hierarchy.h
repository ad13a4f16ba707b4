// Elle's hierarchy of consistency models, and which of them each of its anomalies rules out.
#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "model/level.h"

namespace isoproof::elle {

// Ruling a model out rules out all stronger ones.
class RuledOut {
 public:
  void by_anomaly(std::string_view type);
  // For what our search refutes, where Elle's anomalies don't reach.
  void by_level(Level level);

  // Elle's :not and :also-not, each sorted.
  std::vector<std::string_view> weakest() const { return those(true); }
  std::vector<std::string_view> others() const { return those(false); }

 private:
  void add_with_stronger(std::string_view models);
  std::vector<std::string_view> those(bool are_weakest) const;

  std::set<std::string_view> models_;
};

}  // namespace isoproof::elle
