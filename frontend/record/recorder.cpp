#include "frontend/record/recorder.h"

#include <fmt/core.h>

#include <future>
#include <numeric>

#include "frontend/record/client.h"

namespace isoproof {
namespace {

class Run {
 public:
  Run(const Servers& servers, const RecordOptions& options, const LineSink& sink)
      : options_(options),
        cluster_(servers, options, warnings_),
        workload_(options.workload),
        journal_(sink, options.workload.model),
        nemesis_(options.faults, options.interruption, journal_, warnings_),
        latest_{std::vector<std::atomic<Time>>(servers.replicas.size())},
        stage_{options,
               cluster_,
               workload_,
               journal_,
               warnings_,
               latest_,
               nemesis_,
               servers.can_fail_over || !options.faults.commands.empty(),
               [this] { return is_over(); }} {}

  Recording execute() && {
    cluster_.set_up();
    Recording recording{cluster_.product(), cluster_.isolation()};
    const Time start = journal_.now();
    try {
      recording.faults = run_clients();
      if (stage_.audits && !is_abandoned() && !journal_.closed() &&
          !options_.interruption.is_cancelled())
        Client(stage_, 0).audit_everything();
    } catch (...) {
      cluster_.tear_down(options_.reconnect_seconds);
      throw;
    }
    recording.seconds = static_cast<double>(journal_.now() - start) / 1e9;
    recording.tally = journal_.tally();
    const bool is_there = cluster_.tear_down(is_abandoned() ? 0 : options_.reconnect_seconds);
    recording.was_interrupted = options_.interruption.is_cancelled();
    recording.shortfalls = shortfalls(recording, is_there);
    recording.warnings = std::move(warnings_).take();
    return recording;
  }

 private:
  // Returns how many faults there were.
  std::uint64_t run_clients() {
    const Time start = journal_.now();
    end_ = options_.interruption.within(options_.duration);
    std::future<std::uint64_t> faults =
        std::async(std::launch::async, [this] { return nemesis_.run(stage_.is_over); });
    std::vector<std::future<void>> clients;
    try {
      for (unsigned i = 0; i < options_.clients; ++i) {
        clients.push_back(std::async(
            std::launch::async, [this, i] { clients_lost_ += Client(stage_, i).run() ? 0 : 1; }));
      }
      for (std::future<void>& client : clients) client.get();
    } catch (...) {
      has_broken_down_ = true;
      throw;
    }
    half_time_ = std::midpoint(start, journal_.now());
    return faults.get();
  }

  bool is_abandoned() const { return clients_lost_ == options_.clients; }
  bool is_over() {
    return end_.expired() || journal_.closed() || workload_.exhausted() || is_abandoned() ||
           has_broken_down_;
  }

  std::vector<std::string> shortfalls(const Recording& recording, bool is_there) {
    const Tally& tally = recording.tally;
    std::vector<std::string> found;
    if (is_abandoned()) {
      found.push_back(
          fmt::format("the run ended early: the database kept failing for {} s (see --reconnect)",
                      options_.reconnect_seconds));
    } else if (!is_there) {
      found.push_back(fmt::format(
          "the database went away, and was not back {} s after the run (see --reconnect)",
          options_.reconnect_seconds));
    }
    if (tally.committed == 0) {
      found.emplace_back("no transaction committed, so the run shows nothing");
    } else if (tally.writers == 0 && workload_.has_written()) {
      found.emplace_back("no write committed, so the run shows nothing");
    } else if (found.empty() && latest_.write < half_time_ && latest_.failure > half_time_) {
      found.emplace_back("in the second half of the run, every write failed");
    }
    if (tally.committed > 0) add_idle_replicas(found);
    if (!options_.faults.commands.empty() && !nemesis_.any_succeeded() &&
        !options_.interruption.is_cancelled()) {
      found.emplace_back(
          recording.faults > 0
              ? "every --fault failed"
              : "the run was over before the first fault (see --duration and --fault-interval)");
    }
    return found;
  }

  void add_idle_replicas(std::vector<std::string>& shortfalls) {
    for (std::size_t place = 0; place < cluster_.replica_count(); ++place) {
      const Time last = latest_.commit_on_replica[place];
      if (last == 0) {
        shortfalls.push_back(fmt::format("no transaction committed on replica {}, {}", place + 1,
                                         place >= options_.clients && !options_.switches_replicas
                                             ? "since there are more replicas than --sessions"
                                             : "where only those that do not write are run"));
      } else if (last < half_time_) {
        warnings_.add(fmt::format("in the second half of the run, nothing committed on replica {}",
                                  place + 1));
      }
    }
  }

  const RecordOptions& options_;
  Warnings warnings_;
  Cluster cluster_;
  Workload workload_;
  Journal journal_;
  Nemesis nemesis_;
  Latest latest_;
  const Stage stage_;
  // Of the time in which the clients ran.
  Time half_time_ = 0;
  Deadline end_;
  std::atomic<unsigned> clients_lost_ = 0;
  std::atomic<bool> has_broken_down_ = false;
};

}  // namespace

Recording record(const Servers& servers, const RecordOptions& options, const LineSink& sink) {
  return Run(servers, options, sink).execute();
}

Recording rehearse(const Servers& servers, const RecordOptions& options) {
  Warnings none;
  Cluster cluster(servers, options, none);
  cluster.introduce();
  return {cluster.product(), cluster.isolation()};
}

}  // namespace isoproof
