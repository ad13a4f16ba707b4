#include "frontend/commands/live_run.h"

#include <fmt/core.h>

#include <csignal>
#include <iostream>
#include <limits>

#include "frontend/report/terminal.h"
#include "support/deadline.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr double kLongestReconnect = 86'400;

// The part of a misplaced argument that a message must not repeat, if any.
std::string_view possible_secret(std::string_view word) {
  if (word.starts_with("-p")) return word.substr(2);
  if (word.starts_with("--") && word.find('=') != std::string_view::npos) {
    const std::string_view value = word.substr(word.find('=') + 1);
    if (word.starts_with("--p")) return value;
    word = value;
  }
  return word.find_first_of(":@=") == std::string_view::npos ? "" : word;
}

// Dying of a closed pipe or a closed terminal would leave the table behind.
void outlive_listeners() {
  std::signal(SIGPIPE, SIG_IGN);
  const auto stop = [](int) { Deadline::interrupt_all(); };
  if (std::signal(SIGHUP, stop) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);
}

void warn(std::string_view message) {
  std::cerr << fmt::format("isoproof: warning: {}\n", message);
}

}  // namespace

LiveRun::LiveRun(Options& options) : options_(options) {
  options.operands("URL", operands_);
  add_workload_flags();
  add_connection_flags();
}

void LiveRun::add_count(std::string name, unsigned& target, unsigned most, std::string_view help) {
  const auto take = [&target, most](const std::string& text) {
    const std::uint64_t count = parse_count(text);
    if (count < 1 || count > most) throw InputError(fmt::format("must be from 1 to {}", most));
    target = static_cast<unsigned>(count);
  };
  const char* placeholder = name.ends_with("timeout") ? "SECONDS" : "N";
  options_.value(std::move(name), placeholder, take, fmt::format("{} (default: {})", help, target));
}

void LiveRun::add_workload_flags() {
  WorkloadOptions& workload = settings_.workload;
  options_.heading("Workload");
  options_.value(
      "isolation,i", "NAME",
      [this](const std::string& text) { settings_.isolation = parse_isolation(text); },
      "read-uncommitted, read-committed, repeatable-read or serializable (default: the "
      "database's own)");
  options_.value("transactions,n", "N", workload.transactions,
                 fmt::format("how many to attempt, aborted ones included (default: {})",
                             workload.transactions));
  options_.value(
      "duration", "SECONDS",
      [this](const std::string& text) { settings_.duration = parse_seconds(text); },
      "stop after this long; without --transactions, run this long");
  const auto take_model = [&workload](const std::string& text) {
    workload.lists = text == "list" || text == "list-append";
    if (!workload.lists && text != "register" && text != "rw-register") {
      throw InputError("must be register or list");
    }
  };
  options_.value("model", "register|list", take_model, "what the keys hold (default: register)");
  add_count("sessions", settings_.clients, 1000, "clients that run at once");
  add_count("keys", workload.keys, 1'000'000, "keys in use at a time; fewer make more conflicts");
  add_count("operations", workload.operations, 1000, "the most in one transaction");
  options_.value(
      "read-share", "SHARE", workload.read_share,
      fmt::format("the share of operations that read (default: {})", workload.read_share));
  options_.value(
      "seed", "N", workload.seed,
      fmt::format("fixes the transactions, not their timing (default: {})", workload.seed));
}

void LiveRun::add_connection_flags() {
  options_.heading("Connection");
  options_.values("session-sql", "SQL", settings_.session_sql,
                  "a statement to run on each new connection; may be repeated");
  add_count("statement-timeout", statement_timeout_, 86'400,
            "drop a connection that stays silent this long");
  options_.value(
      "reconnect", "SECONDS",
      [this](const std::string& text) { settings_.reconnect_seconds = parse_seconds(text); },
      fmt::format("keep trying a database that fails for this long (default: {})",
                  settings_.reconnect_seconds));
}

bool LiveRun::parse(const Arguments& arguments) {
  try {
    if (!options_.parse(arguments)) return false;
  } catch (const InputError& error) {
    std::string message = error.what();
    for (const std::string& word : arguments) mask(message, printable(possible_secret(word)));
    throw InputError(message);
  }
  if (operands_.size() > 1) options_.refuse("expected one URL; quote it if it has spaces");
  url_ = parse_url(operands_.front());

  WorkloadOptions& workload = settings_.workload;
  if (workload.transactions == 0) options_.refuse("--transactions must be at least 1");
  if (workload.read_share > 1) options_.refuse("--read-share must be from 0 to 1");
  if (settings_.duration == 0) options_.refuse("--duration must be above 0");
  if (settings_.reconnect_seconds > kLongestReconnect) {
    options_.refuse(fmt::format("--reconnect must be at most {}", kLongestReconnect));
  }
  if (settings_.duration && !options_.given("transactions")) {
    workload.transactions = std::numeric_limits<std::uint64_t>::max();
  }
  return true;
}

Recording LiveRun::record(const LineSink& sink) const {
  outlive_listeners();
  Recording recording = isoproof::record(
      *open_database(url_, std::chrono::seconds(statement_timeout_)), settings_, sink);
  if (settings_.isolation && settings_.isolation != recording.isolation) {
    warn(fmt::format("{} has no {}, and ran every transaction as {}", recording.product,
                     name_of(*settings_.isolation), name_of(recording.isolation)));
  }
  for (const std::string& warning : recording.warnings) warn(warning);
  if (recording.gave_up) {
    warn(fmt::format("the run ended early: the database kept failing for {} s (see --reconnect)",
                     settings_.reconnect_seconds));
  }
  if (recording.tally.committed == 0) warn("no transaction committed, so the run shows nothing");
  return recording;
}

std::string subject_of(const Recording& recording) {
  return fmt::format("{} at {}", recording.product, name_of(recording.isolation));
}

std::string account_of(const Recording& recording) {
  const Tally& tally = recording.tally;
  return fmt::format("Recorded {} on {} in {:.1f} s{}: {} committed, {} aborted, {} unknown.\n",
                     counted(tally.total(), "transaction"), subject_of(recording),
                     recording.seconds, Deadline::interrupted() ? ", until interrupted" : "",
                     with_commas(tally.committed), with_commas(tally.aborted),
                     with_commas(tally.unknown));
}

bool is_conclusive(const Recording& recording) {
  return !recording.gave_up && recording.tally.committed > 0;
}

}  // namespace isoproof
