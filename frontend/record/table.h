#pragma once

#include <map>
#include <string>

#include "frontend/record/database.h"
#include "frontend/record/workload.h"

namespace isoproof {

// The one table that a run touches. Its name is random, and the only thing spliced into SQL.
class Table {
 public:
  explicit Table(const Dialect& dialect, Model model = Model::registers);
  const std::string& name() const { return name_; }

  // All throw DatabaseError.
  void create(Connection& connection) const;
  void drop(Connection& connection) const;
  // Returns the step as it turned out.
  Step perform(Connection& connection, Step step) const;

 private:
  std::string name_;
  std::vector<std::string> create_;
  std::map<Action, std::string> statements_;
};

}  // namespace isoproof
