// dbcop's three forms. Each lists sessions, and in each its transactions, without names.
#pragma once

#include <fmt/core.h>

#include <string>

#include "frontend/formats/reader.h"

namespace isoproof {

bool looks_like_dbcop_binary(std::string_view head);
History read_dbcop_binary(Source& source);
Notes write_dbcop_binary(const History& history, std::ostream& out);

bool looks_like_dbcop_json(std::string_view head);
History read_dbcop_json(Source& source);
Notes write_dbcop_json(const History& history, std::ostream& out);

bool looks_like_dbcop_hist(std::string_view head);
History read_dbcop_hist(Source& source);
Notes write_dbcop_hist(const History& history, std::ostream& out);

// Names transactions by their place: "s2.5" is the fifth of the second session, "s2".
class DbcopNames {
 public:
  void next_session() {
    name_ = fmt::format("s{}.", ++sessions_);
    prefix_ = name_.size();
    transactions_ = 0;
  }
  std::string_view next_transaction() {
    name_.resize(prefix_);
    return name_ += std::to_string(++transactions_);
  }
  static std::string_view session_of(std::string_view name) {
    return name.substr(0, name.find('.'));
  }

 private:
  std::string name_;
  std::size_t prefix_ = 0;
  std::size_t sessions_ = 0;
  std::size_t transactions_ = 0;
};

}  // namespace isoproof
