// What `record` and `test` share: the URL, the flags of a run, and the run itself.
#pragma once

#include <string>
#include <string_view>

#include "frontend/commands/options.h"
#include "frontend/record/recorder.h"

namespace isoproof {

class LiveRun {
 public:
  // The forms of URL, for --help.
  static constexpr std::string_view kUrlHelp =
      "URLs:\n"
      "  postgresql://USER:PASSWORD@HOST:PORT/DATABASE   the password may be in PGPASSWORD\n"
      "  mysql://USER:PASSWORD@HOST:PORT/DATABASE        also MariaDB; or use MYSQL_PWD\n"
      "  sqlite:FILE                                     without FILE, a temporary one\n\n"
      "Several URLs are primaries of one cluster, and so are the hosts in "
      "postgresql://A:PORT,B:PORT. "
      "There is no default server. A run creates one table, isoproof_<random>, and drops it.";

  // Adds the flags and the operands. With `takes_all`, --isolation may be "all".
  LiveRun(Options& options, bool takes_all, const Deadline& interruption);

  // As Options::parse(), but its messages never quote what may be a password.
  [[nodiscard]] bool parse(const Arguments& arguments);

  const Deadline& interruption() const { return settings_.interruption; }
  bool wants_all_isolations() const { return wants_all_; }
  void ask_for(Isolation isolation) { settings_.isolation = isolation; }

  // Tells standard error of anything unexpected. Both throw InputError.
  Recording record(const LineSink& sink) const;
  Recording rehearse() const;

 private:
  void add_workload_flags(bool takes_all);
  void add_connection_flags();
  void add_fault_flags();
  void add_count(std::string name, unsigned& target, unsigned most, std::string_view help);
  void take_urls();
  void settle_faults();
  Servers servers() const;

  Options& options_;
  std::vector<std::string> operands_, replica_operands_;
  std::vector<Url> primaries_, replicas_;
  RecordOptions settings_;
  unsigned statement_timeout_ = 10;
  bool wants_all_ = false;
};

// As in "PostgreSQL 15.18 at serializable".
std::string subject_of(const Recording& recording);
// As in "Recorded 2,000 transactions in 1.2 s on ...: 1,900 committed, ...", with its newline.
std::string account_of(const Recording& recording);

}  // namespace isoproof
