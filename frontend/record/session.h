// One connection's transactions, and the rules that decide their outcomes:
// - committed: the database confirmed the COMMIT;
// - aborted: no COMMIT was sent, or the database answered it with a conflict;
// - unknown: anything else.
#pragma once

#include "frontend/record/journal.h"
#include "frontend/record/table.h"

namespace isoproof {

// A transaction is begin(), any number of perform(), and finish(). None throws DatabaseError:
// after an error the remaining steps are skipped, and finish() records what happened.
class Session {
 public:
  Session(std::unique_ptr<Connection> connection, const Table& table, Journal& journal);

  void begin(Isolation isolation);
  void perform(const Step& step);
  Status finish();

  // Set by any error but a conflict, and the end of the session: the server may still be working
  // on its last transaction, which a later one could overtake.
  const std::optional<std::string>& failure() const { return failure_; }

 private:
  template <typename Action>
  void unless_doomed(const Action& action);
  Status commit();
  void roll_back();

  std::unique_ptr<Connection> connection_;
  const Table& table_;
  Journal& journal_;
  Attempt attempt_;
  bool doomed_ = false;
  std::optional<std::string> failure_;
};

}  // namespace isoproof
