// The servers of a run, and its table on them.
#pragma once

#include <atomic>

#include "frontend/record/record_options.h"
#include "frontend/record/session.h"
#include "frontend/record/warnings.h"

namespace isoproof {

// Between tries of a server that fails.
inline constexpr std::chrono::milliseconds kRetryPause{100};

// Between set_up() and tear_down(), any thread may use it.
class Cluster {
 public:
  Cluster(const Servers& servers, const RecordOptions& options, Warnings& warnings);

  // Learns the product and the isolation, and leaves no trace. Throws InputError.
  void introduce();
  // Also creates the table, and waits until every server has it. Throws InputError.
  void set_up();
  // Drops the table, or warns. Returns false if no primary answered for that long.
  bool tear_down(double patience_seconds);

  // The place may be past the last, and counts round. These throw DatabaseError.
  Link primary(std::size_t place) const;
  Link replica(std::size_t place) const;
  std::size_t replica_count() const { return servers_.replicas.size(); }

  // The place of a primary that lately took a write.
  std::size_t writable() const { return writable_; }
  void note_writable(std::size_t place) { writable_ = place; }

  const Table& table() const { return table_; }
  const std::string& product() const { return product_; }
  Isolation isolation() const { return isolation_; }

 private:
  std::unique_ptr<Connection> connect(const Database& database) const;
  Link link_to(const Database& database, std::string_view role) const;
  void create_table();
  void await_table(const Database& database, const std::string& which) const;

  const Servers& servers_;
  const RecordOptions& options_;
  Warnings& warnings_;
  Table table_;
  std::string product_;
  Isolation isolation_ = Isolation::serializable;
  std::atomic<std::size_t> writable_ = 0;
};

}  // namespace isoproof
