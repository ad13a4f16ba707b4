// One of a run's clients. It goes on as a new session after each failure of its primary.
#pragma once

#include "frontend/record/cluster.h"
#include "frontend/record/nemesis.h"
#include "support/deadline.h"

namespace isoproof {

// When each thing last happened, on the journal's clock. Zero for never.
struct Latest {
  std::vector<std::atomic<Time>> commit_on_replica;
  std::atomic<Time> write = 0;
  std::atomic<Time> failure = 0;
};

// What the clients of a run share.
struct Stage {
  const RecordOptions& options;
  Cluster& cluster;
  Workload& workload;
  Journal& journal;
  Warnings& warnings;
  Latest& latest;
  const Nemesis& nemesis;
  // Whether writes may get lost, and so are read back after each failure and at the end.
  bool audits;
  std::function<bool()> is_over;
};

class Client {
 public:
  Client(const Stage& stage, std::size_t number);

  // Returns false if it gave up, because it could not write for too long.
  bool run();
  // Reads every key that was written, as far as it can within the patience for reconnecting.
  void audit_everything();

 private:
  struct Replica {
    Link link;
    // After a failure.
    std::optional<Deadline> retry;
  };

  // Returns the failure that ended the session, if any.
  std::optional<std::string> run_session(bool follows_failure);
  Status attempt(Session& session, std::span<const Step> steps, Link* replica = nullptr);
  Status attempt_on_replica(Session& session, std::span<const Step> steps);
  // Null if it is down.
  Link* link_to_replica(std::size_t place);

  const Stage& stage_;
  const std::size_t number_;
  std::size_t primary_;
  std::vector<Replica> replicas_;
  std::minstd_rand random_;
  // Runs from the first failure since it last wrote.
  std::optional<Deadline> patience_;
};

}  // namespace isoproof
