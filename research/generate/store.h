// A multi-version store. Commits form one sequence, and a design says how much of it a read sees.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "model/store_design.h"
#include "research/generate/log.h"
#include "research/generate/random.h"

namespace isoproof::generating {

// The number of a commit, from 1, and of the state that it produces.
using Sequence = std::uint64_t;

struct Version {
  Sequence commit;
  Value value;
  std::uint32_t site;
};

// One key. The workload and running transactions share it, so a retired list frees itself.
struct Record {
  std::int64_t key = 0;
  // A register's recent values, or all of a list's elements.
  std::vector<Version> versions;
  // 0 if there is none.
  Value uncommitted = 0;

  // The workload's notes.
  Value writes_planned = 0;
  std::uint64_t last_planner = 0;
  std::uint32_t last_planned_write = 0;
};

struct Request {
  static constexpr std::uint32_t kNoWrite = 0xffffffffU;

  std::shared_ptr<Record> record;
  // 0 asks for a read.
  Value value = 0;
  // The place of the transaction's previous write of this key.
  std::uint32_t own_write = kNoWrite;
  ScanPart scan = {};

  bool writes() const { return value != 0; }
};

// All commits up to `stable`, and one site's own up to `local`.
struct View {
  Sequence stable = 0;
  Sequence local = 0;
};

// A client's connection, and its running transaction.
struct Connection {
  std::uint32_t site = 0;
  // No later read may be older.
  Sequence floor = 0;
  // Where appends are early, the place that the transaction took as it began.
  Sequence early_commit = 0;
  View view;
  std::vector<Request> requests;
  // Has one operation for each request served so far.
  LogEntry entry;
  // Commit checks that these lists have not grown since they were read with the transaction's own
  // appends on top.
  std::vector<std::pair<const Record*, std::size_t>> extended_lists;
  // The item reads that a commit may have to find still fresh, each with the commit that it saw.
  std::vector<std::pair<const Record*, Sequence>> locked_reads;
};

class Store {
 public:
  static constexpr std::uint32_t kSites = 3;

  Store(const StoreDesign& design, bool lists, std::uint64_t lag, Random& random)
      : design_(design),
        lists_(lists),
        lag_(design.freshness == StoreDesign::Freshness::everything ? 0 : lag),
        random_(random) {}

  // Whether the moment of each operation matters, or only those of begin() and commit().
  bool interleaves_operations() const { return design_.reads >= StoreDesign::Reads::committed; }

  void begin(Connection& connection);
  void serve_next(Connection& connection);
  // These serve the rest too.
  void abort(Connection& connection);
  // On a conflict the transaction runs again, in one step.
  Sequence commit(Connection& connection);

  // Lets registers forget what no transaction reads that starts from now on, or sees up to this
  // commit.
  void keep_from(Sequence oldest_horizon);

 private:
  Sequence before_latest(std::uint64_t count) const { return latest_ - std::min(latest_, count); }
  // A list that shows uncommitted elements must not let others in before them. So a transaction's
  // appends all get their places as it begins, as if it took its locks then.
  bool appends_early() const { return lists_ && design_.reads == StoreDesign::Reads::dirty; }
  View take_view(Connection& connection);
  void catch_up(Connection& connection);
  void serve(Connection& connection);
  void serve_rest(Connection& connection);
  void read(Connection& connection, const Request& request);
  static void read_dirty_list(Connection& connection, const Request& request);
  std::size_t visible_count(const Record& record, const Connection& connection) const;
  void lock(Connection& connection, const Request& request, std::size_t visible) const;
  bool conflicts(const Connection& connection) const;
  void install(const Request& write, std::uint32_t site);

  StoreDesign design_;
  bool lists_;
  std::uint64_t lag_;
  Random& random_;
  Sequence latest_ = 0;
  Sequence oldest_needed_ = 0;
  std::vector<Sequence> site_horizons_ = std::vector<Sequence>(kSites, 0);
};

}  // namespace isoproof::generating
