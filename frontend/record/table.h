#pragma once

#include <string>

#include "frontend/record/database.h"
#include "frontend/record/workload.h"

namespace isoproof {

// The one table that a run touches. Its name is random, and the only thing spliced into SQL.
class Table {
 public:
  explicit Table(const Dialect& dialect);
  const std::string& name() const { return name_; }

  // All throw DatabaseError.
  void create(Connection& connection) const;
  void drop(Connection& connection) const;
  // Returns what a read saw.
  std::optional<std::string> perform(Connection& connection, const Step& step) const;

 private:
  std::string name_;
  std::string create_, read_, write_, append_;
};

}  // namespace isoproof
