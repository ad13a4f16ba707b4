// One client's transactions between two failures, and the rules that decide their outcomes:
// - committed: the database confirmed the COMMIT, without a warning;
// - aborted: no COMMIT was sent, or the database answered it with a conflict;
// - unknown: anything else.
#pragma once

#include <algorithm>

#include "frontend/record/journal.h"
#include "frontend/record/table.h"

namespace isoproof {

// A connection to one server.
struct Link {
  // Null after a failure.
  std::unique_ptr<Connection> connection;
  Isolation isolation = Isolation::serializable;
  // As the history names it. Empty where there is only one.
  std::string server = {};
  // Set by any error but a conflict.
  std::optional<std::string> failure = std::nullopt;
};

// A transaction is begin(), any number of perform(), and finish(). None throws DatabaseError:
// after an error the remaining steps are skipped, and finish() records what happened.
class Session {
 public:
  Session(Link primary, const Table& table, Journal& journal);

  // With a replica, it must only read. A failure there does not end the session.
  void begin(Link* replica = nullptr);
  void perform(const Step& step);
  Status finish();
  // Of the last transaction. An UPDATE that finds no row is no write.
  bool has_written() const { return std::ranges::any_of(attempt_.steps, &Step::writes); }

  // Of the primary. It is the end of the session: the server may still be working on its last
  // transaction, which a later one could overtake.
  const std::optional<std::string>& failure() const { return primary_.failure; }

 private:
  template <typename Work>
  void unless_doomed(const Work& work);
  Status commit();
  void roll_back();

  Link primary_;
  Link* link_ = nullptr;
  const Table& table_;
  Journal& journal_;
  Attempt attempt_;
  bool doomed_ = false;
};

}  // namespace isoproof
