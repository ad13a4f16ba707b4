#include "frontend/record/session.h"

namespace isoproof {

Session::Session(Link primary, const Table& table, Journal& journal)
    : primary_(std::move(primary)),
      table_(table),
      journal_(journal),
      attempt_{.session = journal.new_session()} {}

template <typename Work>
void Session::unless_doomed(const Work& work) {
  if (doomed_) return;
  try {
    work();
  } catch (const Conflict&) {
    doomed_ = true;
  } catch (const DatabaseError& error) {
    doomed_ = true;
    link_->failure = error.what();
  }
}

void Session::begin(Link* replica) {
  link_ = replica != nullptr ? replica : &primary_;
  attempt_.server = link_->server;
  attempt_.is_on_replica = replica != nullptr;
  doomed_ = link_->failure.has_value();
  attempt_.steps.clear();
  attempt_.start = journal_.now();
  unless_doomed([&] { link_->connection->begin(link_->isolation); });
}

// A write is on record even if it fails, since it may have taken effect. A read needs its answer.
void Session::perform(const Step& step) {
  unless_doomed([&] {
    if (step.writes()) attempt_.steps.push_back(step);
    Step done = table_.perform(*link_->connection, step);
    if (step.writes()) attempt_.steps.pop_back();
    attempt_.steps.push_back(std::move(done));
  });
}

Status Session::commit() {
  if (doomed_) return Status::aborted;
  unless_doomed([&] { link_->connection->commit(); });
  if (link_->failure && !attempt_.is_on_replica) return Status::unknown;
  return doomed_ ? Status::aborted : Status::committed;
}

void Session::roll_back() {
  try {
    link_->connection->run("ROLLBACK");
  } catch (const DatabaseError& error) {
    link_->failure = error.what();
  }
}

Status Session::finish() {
  const Journal::Place place = journal_.reserve();
  attempt_.status = commit();
  if (doomed_ && !link_->failure) roll_back();
  // Closing the connection rolls back whatever is still open, and frees its locks.
  if (link_->failure) link_->connection.reset();
  attempt_.end = journal_.now();
  journal_.fill(place, attempt_);
  return attempt_.status;
}

}  // namespace isoproof
