#include "frontend/record/cluster.h"

#include <fmt/core.h>

#include <thread>

#include "support/deadline.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {

Cluster::Cluster(const Servers& servers, const RecordOptions& options, Warnings& warnings)
    : servers_(servers),
      options_(options),
      warnings_(warnings),
      table_(servers.primaries.front()->dialect(), options.workload.model) {}

std::unique_ptr<Connection> Cluster::connect(const Database& database) const {
  std::unique_ptr<Connection> connection = database.connect();
  for (const std::string& sql : options_.session_sql) connection->run(sql);
  return connection;
}

Link Cluster::link_to(const Database& database, std::string_view role) const {
  Link link{connect(database)};
  if (servers_.can_fail_over || replica_count() > 0)
    link.server = std::string(role) + link.connection->address();
  link.isolation = link.connection->isolation_for(isolation_);
  if (link.isolation != isolation_) {
    warnings_.add(fmt::format("{} has no {}, and ran its transactions as {}",
                              link.server.empty() ? "a connection" : printable(link.server),
                              name_of(isolation_), name_of(link.isolation)));
  }
  return link;
}

Link Cluster::primary(std::size_t place) const {
  return link_to(*servers_.primaries[place % servers_.primaries.size()], "");
}

Link Cluster::replica(std::size_t place) const {
  return link_to(*servers_.replicas[place % replica_count()], "replica ");
}

void Cluster::introduce() try {
  const std::unique_ptr<Connection> connection = connect(*servers_.primaries.front());
  product_ = printable(connection->product());
  isolation_ = connection->isolation_for(options_.isolation);
} catch (const DatabaseError& error) {
  throw InputError(fmt::format("cannot use the database: {}", error.what()));
}

void Cluster::create_table() try {
  table_.create(*connect(*servers_.primaries.front()));
} catch (const DatabaseError& error) {
  throw InputError(fmt::format("cannot create the table {}: {}", table_.name(), error.what()));
}

// A server that cannot be reached is a mistake at once, but the table may take a while to arrive.
void Cluster::await_table(const Database& database, const std::string& which) const {
  const Deadline patience = options_.interruption.within(options_.reconnect_seconds);
  for (;; std::this_thread::sleep_for(kRetryPause)) {
    std::unique_ptr<Connection> connection;
    try {
      connection = connect(database);
      connection->begin(Isolation::repeatable_read);
      table_.perform(*connection, {Action::read, 0});
      return;
    } catch (const DatabaseError& error) {
      if (!connection) throw InputError(fmt::format("cannot use {}: {}", which, error.what()));
      if (!patience.expired()) continue;
      throw InputError(
          fmt::format("the table did not reach {} in {} s: {}. It must follow the first URL's "
                      "database, and lag by less than --reconnect",
                      which, options_.reconnect_seconds, error.what()));
    }
  }
}

void Cluster::set_up() {
  introduce();
  try {
    create_table();
    for (std::size_t i = 1; i < servers_.primaries.size(); ++i)
      await_table(*servers_.primaries[i], fmt::format("primary {}", i + 1));
    for (std::size_t i = 0; i < replica_count(); ++i)
      await_table(*servers_.replicas[i], fmt::format("replica {}", i + 1));
  } catch (const InputError&) {
    // The table may exist even if its creation seemed to fail.
    tear_down(0);
    throw;
  }
}

// Ctrl-C must not cut this short, so it does not use a Deadline.
bool Cluster::tear_down(double patience_seconds) {
  const auto last_try =
      std::chrono::steady_clock::now() + std::chrono::duration<double>(patience_seconds);
  for (;; std::this_thread::sleep_for(kRetryPause)) {
    std::string cause;
    bool any_answered = false;
    for (std::size_t i = 0; i < servers_.primaries.size(); ++i) {
      try {
        const auto connection =
            connect(*servers_.primaries[(writable_ + i) % servers_.primaries.size()]);
        any_answered = true;
        table_.drop(*connection);
        return true;
      } catch (const DatabaseError& error) {
        cause = error.what();
      }
    }
    if (std::chrono::steady_clock::now() < last_try) continue;
    warnings_.add(fmt::format("the table is left behind ({}); remove it with: DROP TABLE {}", cause,
                              table_.name()));
    return any_answered;
  }
}

}  // namespace isoproof
