#include "research/generate/simulation.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <queue>

#include "research/generate/planted_anomalies.h"
#include "research/generate/requests.h"
#include "support/errors.h"

namespace isoproof::generating {
namespace {

// The longest delays, in ticks of the simulated clock.
constexpr Time kThinking = 500;
constexpr Time kNetwork = 500;
constexpr Time kSlowNetwork = 5000;
constexpr Time kOperation = 200;
constexpr double kSlowReplyShare = 0.01;

enum class ClientId : std::uint32_t {};

// What a client does at its next event.
enum class Step : std::uint8_t { start, begin, operate, finish, log };

struct Client {
  Step step = Step::start;
  std::uint64_t session = 0;
  Connection connection;
  // Planted transactions still to log, the next one last.
  std::vector<LogEntry> planted;
};

class Simulation {
 public:
  Simulation(const GenerateOptions& options, const StoreDesign& design, const LogSink& sink)
      : options_(options),
        sink_(sink),
        script_(script_for(options.anomaly)),
        actors_wanted_(script_.actor_count()),
        random_(options.seed),
        workload_(options, random_),
        store_(design, options.lists,
               options.lag.value_or(design.lags_by_default ? 2 * options.sessions : 0), random_),
        clients_(std::min(options.sessions, options.transactions)) {
    if (options.transactions < script_.transactions.size() || options.sessions < actors_wanted_) {
      throw InputError(fmt::format("planting {} takes at least {} transactions and {} sessions",
                                   script_.anomaly, script_.transactions.size(), actors_wanted_));
    }
    if (options.lists && script_.has_scans())
      throw InputError(
          fmt::format("planting {} takes scans, which lists cannot have", script_.anomaly));
    to_start_ = options.transactions - script_.transactions.size();
    midpoint_ = to_start_ / 2;
  }

  void run(const Deadline& deadline) {
    for (const ClientId id : ids<ClientId>(clients_.size())) {
      clients_[id].session = index(id);
      clients_[id].connection.site = index(id) % Store::kSites;
      schedule(id, Step::start, delay(kThinking));
    }
    for (Pacer pacer(deadline); !events_.empty() && wanted_; pacer.tick()) {
      const auto [time, id] = events_.top();
      events_.pop();
      now_ = time;
      advance(id);
    }
  }

 private:
  using Event = std::pair<Time, ClientId>;

  Time delay(Time longest) { return 1 + static_cast<Time>(random_.below(longest)); }

  void schedule(ClientId id, Step step, Time wait) {
    clients_[id].step = step;
    events_.emplace(now_ + wait, id);
  }

  void advance(ClientId id) {
    switch (clients_[id].step) {
      case Step::start:
        return start(id);
      case Step::begin:
        return begin(id);
      case Step::operate:
        return operate(id);
      case Step::finish:
        return finish(id);
      case Step::log:
        return log(id);
    }
  }

  void start(ClientId id) {
    if (to_start_ <= midpoint_ && actors_.size() < actors_wanted_) return enlist(id);
    if (to_start_ == 0) return;
    --to_start_;
    Connection& connection = clients_[id].connection;
    workload_.plan(connection.requests);
    connection.entry.start = now_;
    schedule(id, Step::begin, delay(kNetwork));
  }

  void begin(ClientId id) {
    store_.begin(clients_[id].connection);
    if (store_.interleaves_operations()) return schedule(id, Step::operate, delay(kOperation));
    schedule(id, Step::finish, delay(kOperation * static_cast<Time>(options_.operations)));
  }

  void operate(ClientId id) {
    Connection& connection = clients_[id].connection;
    store_.serve_next(connection);
    const bool done = connection.entry.operations.size() == connection.requests.size();
    schedule(id, done ? Step::finish : Step::operate, delay(kOperation));
  }

  void finish(ClientId id) {
    Connection& connection = clients_[id].connection;
    LogEntry& entry = connection.entry;
    const double fate = random_.fraction();
    entry.status = fate < options_.abort_share                            ? Status::aborted
                   : fate < options_.abort_share + options_.unknown_share ? Status::unknown
                                                                          : Status::committed;
    entry.commit_timestamp.reset();
    if (entry.status == Status::committed) {
      entry.commit_timestamp = static_cast<Time>(store_.commit(connection));
    } else if (entry.status == Status::unknown && random_.chance(0.5)) {
      store_.commit(connection);
    } else {
      store_.abort(connection);
    }
    schedule(id, Step::log, delay(random_.chance(kSlowReplyShare) ? kSlowNetwork : kNetwork));
  }

  void log(ClientId id) {
    Client& client = clients_[id];
    LogEntry& entry = client.connection.entry;
    if (!client.planted.empty()) {
      entry = std::move(client.planted.back());
      client.planted.pop_back();
    }
    entry.number = ++logged_;
    entry.session = client.session;
    entry.end = now_;
    wanted_ = sink_(entry);
    // A client that lost its connection goes on as a new session.
    if (entry.status == Status::unknown) client.session += clients_.size();
    if (logged_ % clients_.size() == 0) release_old_versions();
    if (client.planted.empty()) return schedule(id, Step::start, delay(kThinking));
    schedule(id, Step::log, client.planted.back().end - now_);
  }

  void release_old_versions() {
    const auto stable = [](const Client& client) { return client.connection.view.stable; };
    store_.keep_from(stable(*std::ranges::min_element(clients_, {}, stable)));
  }

  // The client waits until the script has all its actors. The others go on meanwhile.
  void enlist(ClientId id) {
    actors_.push_back(id);
    if (actors_.size() < actors_wanted_) return;
    const std::array keys{workload_.fresh_key(), workload_.fresh_key()};
    for (const ScriptedTransaction& t : script_.transactions) {
      LogEntry entry{.status = t.status};
      entry.start = now_ + (2 * kNetwork + 1) * t.round + delay(kNetwork);
      entry.end = entry.start + kNetwork;
      for (const ScriptedOperation& op : t.operations) {
        if (op.value != 0) entry.values.push_back(op.value);
        entry.add_operation(op.writes, keys[op.key], {.keys_left = op.scans ? 1U : 0U});
      }
      std::vector<LogEntry>& planted = clients_[actors_[t.actor]].planted;
      planted.insert(planted.begin(), std::move(entry));
    }
    for (const ClientId actor : actors_) {
      schedule(actor, Step::log, clients_[actor].planted.back().end - now_);
    }
  }

  const GenerateOptions& options_;
  const LogSink& sink_;
  Script script_;
  std::size_t actors_wanted_;
  Random random_;
  Workload workload_;
  Store store_;
  IdVector<ClientId, Client> clients_;
  std::vector<ClientId> actors_;
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events_;
  Time now_ = 0;
  std::uint64_t to_start_ = 0;
  std::uint64_t midpoint_ = 0;
  std::uint64_t logged_ = 0;
  bool wanted_ = true;
};

}  // namespace

void simulate(const GenerateOptions& options, const LogSink& sink, const Deadline& deadline) {
  const LevelInfo& level = info(options.level);
  if (!level.store) {
    throw InputError(
        fmt::format("no store simulates {}; name one commit test or session test", level.name));
  }
  Simulation(options, *level.store, sink).run(deadline);
}

}  // namespace isoproof::generating
