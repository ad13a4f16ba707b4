// The order of lines in which a history is written, which is Jepsen's only record of real time.
#pragma once

#include <vector>

#include "model/history.h"

namespace isoproof::jepsen {

struct Event {
  TxnId transaction;
  bool is_completion;
};

struct Schedule {
  // In each session, a transaction completes before the next is invoked.
  std::vector<Event> events;
  // Whether the events have exactly the history's real-time order.
  bool is_exact = true;
};

Schedule schedule(const History& history);

}  // namespace isoproof::jepsen
