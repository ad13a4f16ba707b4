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
      "There is no default server. A run creates one table, isoproof_<random>, and drops it.";

  // Adds the flags and the operand.
  explicit LiveRun(Options& options);

  // As Options::parse(), but its messages never quote what may be a password.
  [[nodiscard]] bool parse(const Arguments& arguments);

  // Tells standard error of anything unexpected. Throws InputError.
  Recording record(const LineSink& sink) const;

 private:
  void add_workload_flags();
  void add_connection_flags();
  void add_count(std::string name, unsigned& target, unsigned most, std::string_view help);

  Options& options_;
  std::vector<std::string> operands_;
  Url url_;
  RecordOptions settings_;
  unsigned statement_timeout_ = 10;
};

// As in "PostgreSQL 15.18 at serializable".
std::string subject_of(const Recording& recording);
// As in "Recorded 2,000 transactions in 1.2 s on ...: 1,900 committed, ...", with its newline.
std::string account_of(const Recording& recording);
// A run that lost its database, or in which nothing committed, does not count as a success.
bool is_conclusive(const Recording& recording);

}  // namespace isoproof
