// A history that is easy to change.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/history.h"

namespace isoproof::tests {

struct Draft {
  // The value 0 stands for null.
  struct Key {
    bool is_list = false;
    int initial = 0;
  };
  struct Op {
    bool writes;
    std::size_t key;
    // One value, except for a read of a list.
    std::vector<int> values;
  };
  struct Transaction {
    std::optional<std::size_t> session;
    Status status = Status::committed;
    std::optional<Time> start, end, commit_timestamp;
    std::optional<Level> level;
    std::vector<Op> ops;
  };

  std::vector<Key> keys;
  std::vector<Transaction> transactions;

  // The same history, under other names.
  static Draft of(const History& history);
  History build() const;
};

// Both in the native format.
History history_of(std::string_view lines);
std::string lines_of(const History& history);

}  // namespace isoproof::tests
