#include "frontend/record/recorder.h"

#include <fmt/core.h>

#include <algorithm>
#include <future>
#include <thread>

#include "frontend/record/session.h"
#include "support/deadline.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::chrono::milliseconds kRetryPause{100};
constexpr std::size_t kMostErrorsShown = 3;

// A client that starts afresh at once can use up the whole workload on aborts, in the time that
// another holds a lock.
void back_off(unsigned aborts_in_a_row) {
  if (aborts_in_a_row < 2) return;
  std::this_thread::sleep_for(std::chrono::microseconds(125 << std::min(aborts_in_a_row, 9U)));
}

class Run {
 public:
  Run(const Database& database, const RecordOptions& options, const LineSink& sink)
      : database_(database),
        options_(options),
        table_(database.dialect()),
        workload_(options.workload),
        journal_(sink) {}

  Recording execute() {
    set_up();
    const Time start = journal_.now();
    try {
      run_clients();
    } catch (...) {
      drop_table();
      throw;
    }
    recording_.seconds = static_cast<double>(journal_.now() - start) / 1e9;
    recording_.tally = journal_.tally();
    recording_.gave_up = abandoned();
    drop_table();
    return recording_;
  }

 private:
  std::unique_ptr<Connection> connect() const {
    std::unique_ptr<Connection> connection = database_.connect();
    for (const std::string& sql : options_.session_sql) connection->run(sql);
    return connection;
  }

  void set_up() {
    std::unique_ptr<Connection> connection;
    try {
      connection = connect();
      recording_.product = printable(connection->product());
      recording_.isolation = connection->isolation_for(options_.isolation);
    } catch (const DatabaseError& error) {
      throw InputError(fmt::format("cannot use the database: {}", error.what()));
    }
    try {
      table_.create(*connection);
    } catch (const DatabaseError& error) {
      // The table exists if only the answer was lost.
      connection.reset();
      try_to_drop_table();
      throw InputError(fmt::format("cannot create the table {}: {}", table_.name(), error.what()));
    }
  }

  // Returns the error, if any.
  std::optional<std::string> try_to_drop_table() const {
    try {
      table_.drop(*connect());
      return std::nullopt;
    } catch (const DatabaseError& error) {
      return error.what();
    }
  }

  // Ctrl-C must not cut this short, so it does not use a Deadline.
  void drop_table() {
    const double patience = abandoned() ? 0 : options_.reconnect_seconds;
    const Time last_try = journal_.now() + static_cast<Time>(patience * 1e9);
    while (const std::optional<std::string> error = try_to_drop_table()) {
      if (journal_.now() >= last_try) {
        recording_.warnings.push_back(fmt::format(
            "the table is left behind ({}); remove it with: DROP TABLE {}", *error, table_.name()));
        return;
      }
      std::this_thread::sleep_for(kRetryPause);
    }
  }

  void run_clients() {
    if (options_.duration) end_ = Deadline::after(*options_.duration);
    std::vector<std::future<void>> clients;
    for (unsigned i = 0; i < options_.clients; ++i) {
      clients.push_back(std::async(std::launch::async, [this] { run_client(); }));
    }
    for (std::future<void>& client : clients) client.get();
  }

  bool abandoned() const { return clients_lost_ == options_.clients; }
  bool over() { return end_.expired() || journal_.closed() || workload_.exhausted(); }

  // A client goes on as a new session after each failure, until the database has done nothing but
  // fail it for too long. The run is abandoned when the last client gives up.
  void run_client() {
    std::optional<Deadline> patience;
    while (!over()) {
      const std::optional<std::string> failure = run_session([&] { patience.reset(); });
      if (!failure) return;
      warn(*failure);
      if (!patience) patience = Deadline::after(options_.reconnect_seconds);
      if (patience->expired() && !over()) {
        ++clients_lost_;
        return;
      }
      std::this_thread::sleep_for(kRetryPause);
    }
  }

  // Returns the failure that ended the session, if any.
  std::optional<std::string> run_session(const std::function<void()>& on_progress) try {
    Session session(connect(), table_, journal_);
    for (unsigned aborts = 0; !over(); back_off(aborts)) {
      const std::vector<Step> steps = workload_.next_transaction();
      if (steps.empty()) break;
      session.begin(recording_.isolation);
      for (const Step& step : steps) session.perform(step);
      aborts = session.finish() == Status::aborted ? aborts + 1 : 0;
      if (session.failure()) break;
      on_progress();
    }
    return session.failure();
  } catch (const DatabaseError& error) {
    return error.what();
  }

  void warn(const std::string& failure) {
    const std::string warning = "a client met an error: " + failure;
    const std::scoped_lock lock(mutex_);
    std::vector<std::string>& warnings = recording_.warnings;
    if (warnings.size() < kMostErrorsShown && std::ranges::count(warnings, warning) == 0) {
      warnings.push_back(warning);
    }
  }

  const Database& database_;
  const RecordOptions& options_;
  Table table_;
  Workload workload_;
  Journal journal_;
  Deadline end_;
  std::atomic<unsigned> clients_lost_ = 0;
  std::mutex mutex_;
  Recording recording_;
};

}  // namespace

Recording record(const Database& database, const RecordOptions& options, const LineSink& sink) {
  return Run(database, options, sink).execute();
}

}  // namespace isoproof
