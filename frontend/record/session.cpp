#include "frontend/record/session.h"

namespace isoproof {

Session::Session(std::unique_ptr<Connection> connection, const Table& table, Journal& journal)
    : connection_(std::move(connection)),
      table_(table),
      journal_(journal),
      attempt_{.session = journal.new_session()} {}

template <typename Action>
void Session::unless_doomed(const Action& action) {
  if (doomed_) return;
  try {
    action();
  } catch (const Conflict&) {
    doomed_ = true;
  } catch (const DatabaseError& error) {
    doomed_ = true;
    failure_ = error.what();
  }
}

void Session::begin(Isolation isolation) {
  doomed_ = failure_.has_value();
  attempt_.steps.clear();
  attempt_.start = journal_.now();
  unless_doomed([&] { connection_->begin(isolation); });
}

// A write is on record even if it fails, since it may have taken effect. A read needs its answer.
void Session::perform(const Step& step) {
  unless_doomed([&] {
    if (step.value) attempt_.steps.push_back(step);
    std::optional<std::string> seen = table_.perform(*connection_, step);
    if (!step.value) attempt_.steps.push_back({step.kind, step.key, std::move(seen)});
  });
}

Status Session::commit() {
  if (doomed_) return Status::aborted;
  unless_doomed([&] { connection_->commit(); });
  if (failure_) return Status::unknown;
  return doomed_ ? Status::aborted : Status::committed;
}

void Session::roll_back() {
  try {
    connection_->run("ROLLBACK");
  } catch (const DatabaseError& error) {
    failure_ = error.what();
  }
}

Status Session::finish() {
  const Journal::Place place = journal_.reserve();
  attempt_.status = commit();
  if (doomed_ && !failure_) roll_back();
  // Closing the connection rolls back whatever is still open, and frees its locks.
  if (failure_) connection_.reset();
  attempt_.end = journal_.now();
  journal_.fill(place, attempt_);
  return attempt_.status;
}

}  // namespace isoproof
