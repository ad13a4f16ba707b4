#include "frontend/record/client.h"

#include <algorithm>
#include <limits>
#include <thread>

namespace isoproof {
namespace {

constexpr std::size_t kKeysInAudit = 64;
constexpr double kSecondsToRetryReplica = 0.5;

// A client that starts afresh at once can use up the whole workload on aborts, in the time that
// another holds a lock.
void back_off(unsigned aborts_in_a_row) {
  if (aborts_in_a_row < 2) return;
  std::this_thread::sleep_for(std::chrono::microseconds(125 << std::min(aborts_in_a_row, 9U)));
}

}  // namespace

Client::Client(const Stage& stage, std::size_t number)
    : stage_(stage),
      number_(number),
      primary_(number),
      replicas_(stage.cluster.replica_count()),
      random_(stage.options.workload.seed + number + 1) {}

Link* Client::link_to_replica(std::size_t place) {
  auto& [link, retry] = replicas_[place];
  if (link.connection) return &link;
  if (retry && !retry->expired()) return nullptr;
  try {
    link = stage_.cluster.replica(place);
    return &link;
  } catch (const DatabaseError& error) {
    stage_.warnings.add_error(error.what());
    retry = Deadline::after(kSecondsToRetryReplica);
    return nullptr;
  }
}

Status Client::attempt(Session& session, std::span<const Step> steps, Link* replica) {
  session.begin(replica);
  for (const Step& step : steps) session.perform(step);
  const Status status = session.finish();
  if (replica != nullptr && replica->failure) stage_.warnings.add_error(*replica->failure);
  return status;
}

Status Client::attempt_on_replica(Session& session, std::span<const Step> steps) {
  const std::size_t place =
      (stage_.options.switches_replicas ? random_() : number_) % replicas_.size();
  Link* const link = link_to_replica(place);
  const Status status = attempt(session, steps, link);
  if (link != nullptr && status == Status::committed)
    stage_.latest.commit_on_replica[place] = stage_.journal.now();
  return status;
}

std::optional<std::string> Client::run_session(bool follows_failure) try {
  Session session(stage_.cluster.primary(primary_), stage_.cluster.table(), stage_.journal);
  if (follows_failure && stage_.audits) attempt(session, stage_.workload.audit(kKeysInAudit));
  for (unsigned aborts = 0; !session.failure() && !stage_.is_over(); back_off(aborts)) {
    const std::vector<Step> steps = stage_.workload.next_transaction();
    if (steps.empty()) break;
    const bool writes = std::ranges::any_of(steps, &Step::writes);
    const Status status =
        writes || replicas_.empty() ? attempt(session, steps) : attempt_on_replica(session, steps);
    aborts = status == Status::aborted ? aborts + 1 : 0;
    // A server that refuses every write still answers reads.
    if (status != Status::committed ||
        (!session.has_written() && stage_.options.workload.read_share < 1))
      continue;
    patience_.reset();
    stage_.latest.write = stage_.journal.now();
    stage_.cluster.note_writable(primary_);
  }
  return session.failure();
} catch (const DatabaseError& error) {
  return error.what();
}

bool Client::run() {
  for (bool has_failed = false; !stage_.is_over(); has_failed = true) {
    const std::optional<std::string> failure = run_session(has_failed);
    if (!failure) break;
    stage_.warnings.add_error(*failure);
    stage_.latest.failure = stage_.journal.now();
    if (!patience_ || stage_.nemesis.is_at_work())
      patience_ = Deadline::after(stage_.options.reconnect_seconds);
    if (patience_->expired() && !stage_.is_over()) return false;
    ++primary_;
    std::this_thread::sleep_for(kRetryPause);
  }
  return true;
}

void Client::audit_everything() {
  const std::vector<Step> reads = stage_.workload.audit(std::numeric_limits<std::size_t>::max());
  std::span<const Step> rest = reads;
  const Deadline patience = Deadline::after(stage_.options.reconnect_seconds);
  for (primary_ = stage_.cluster.writable();; ++primary_) {
    try {
      Session session(stage_.cluster.primary(primary_), stage_.cluster.table(), stage_.journal);
      while (!rest.empty() && !stage_.options.interruption.is_cancelled()) {
        const std::span<const Step> batch = rest.first(std::min(kKeysInAudit, rest.size()));
        if (attempt(session, batch) != Status::committed) break;
        rest = rest.subspan(batch.size());
      }
    } catch (const DatabaseError& error) {
      stage_.warnings.add_error(error.what());
    }
    if (rest.empty() || stage_.options.interruption.is_cancelled()) return;
    if (patience.expired())
      return stage_.warnings.add(
          "the keys could not be read at the end, so lost writes may not show");
    std::this_thread::sleep_for(kRetryPause);
  }
}

}  // namespace isoproof
