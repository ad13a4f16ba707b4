// An increment of unknown outcome has no known value either. Those of a key are taken to have
// written the values that no other returned, in the order in which they started.
#pragma once

#include <map>
#include <set>

#include "frontend/formats/jepsen/calls.h"

namespace isoproof::jepsen {

class OpenIncrements {
 public:
  struct Open {
    Place place;
    std::optional<Time> start;
    Steps steps;
  };

  // Of a committed transaction.
  void note_values(const Steps& steps);
  void add(Open open) { open_.push_back(std::move(open)); }
  // Those that no value calls for get no steps. In an excerpt, a counter starts at the least
  // value that it shows.
  std::vector<Open> settle(const Datum& initial, bool is_excerpt) &&;

 private:
  struct Counter {
    std::set<std::int64_t> returned;
    std::int64_t least = std::numeric_limits<std::int64_t>::max();
    std::int64_t greatest = std::numeric_limits<std::int64_t>::min();
    std::optional<std::int64_t> last_given;
  };

  // By the key in JSON.
  std::map<std::string, Counter> counters_;
  std::vector<Open> open_;
};

}  // namespace isoproof::jepsen
