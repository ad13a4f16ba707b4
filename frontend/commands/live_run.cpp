#include "frontend/commands/live_run.h"

#include <fmt/core.h>

#include <algorithm>
#include <iostream>
#include <limits>

#include "frontend/commands/signals.h"
#include "frontend/report/terminal.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr double kLongestReconnect = 86'400;
// The length of a run with faults, unless it is given.
constexpr double kIntervalsInRun = 4;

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

Model parse_model(const std::string& text) {
  if (text == "register" || text == "rw-register") return Model::registers;
  if (text == "list" || text == "list-append") return Model::lists;
  if (text == "scan") return Model::scans;
  throw InputError("must be register, list or scan");
}

void warn(std::string_view message) {
  std::cerr << fmt::format("isoproof: warning: {}\n", message);
}

}  // namespace

LiveRun::LiveRun(Options& options, bool takes_all, const Deadline& interruption)
    : options_(options) {
  settings_.interruption = interruption;
  options.operands("URL", operands_);
  add_workload_flags(takes_all);
  add_connection_flags();
  add_fault_flags();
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

void LiveRun::add_workload_flags(bool takes_all) {
  WorkloadOptions& workload = settings_.workload;
  options_.heading("Workload");
  options_.value(
      "isolation,i", "NAME",
      [this, takes_all](const std::string& text) {
        if (text == "all" && !takes_all)
          throw InputError("all is for `isoproof test`; a history has one");
        wants_all_ = text == "all";
        if (!wants_all_) settings_.isolation = parse_isolation(text);
      },
      fmt::format("read-uncommitted, read-committed, repeatable-read or serializable{} (default: "
                  "the database's own)",
                  takes_all ? "; or all, for a table of them" : ""));
  options_.value("transactions,n", "N", workload.transactions,
                 fmt::format("how many to attempt, aborted ones included (default: {})",
                             workload.transactions));
  options_.value(
      "duration", "SECONDS",
      [this](const std::string& text) { settings_.duration = parse_seconds(text); },
      "stop after this long; without --transactions, run this long");
  options_.value(
      "model", "register|list|scan",
      [&workload](const std::string& text) { workload.model = parse_model(text); },
      "reads and writes, lists and appends, or scans with inserts, updates and deletes (default: "
      "register)");
  options_.flag("reuse-keys", workload.reuses_keys, "with --model scan, insert deleted keys again");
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
  options_.values("replica", "URL", replica_operands_,
                  "a server for the transactions that only read; may be repeated");
  options_.value(
      "pick-replica", "session|transaction",
      [this](const std::string& text) {
        if (text != "session" && text != "transaction")
          throw InputError("must be session or transaction");
        settings_.switches_replicas = text == "transaction";
      },
      "keep one replica for each session, or pick one each time (default: session)");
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

void LiveRun::add_fault_flags() {
  FaultOptions& faults = settings_.faults;
  options_.heading("Faults");
  options_.values("fault", "COMMAND", faults.commands,
                  "a shell command to run at intervals, such as a restart; several take turns");
  options_.value(
      "fault-interval", "SECONDS",
      [&faults](const std::string& text) { faults.interval_seconds = parse_seconds(text); },
      fmt::format("before the first fault, and between two (default: {})",
                  faults.interval_seconds));
  options_.value(
      "fault-count", "N", [&faults](const std::string& text) { faults.limit = parse_count(text); },
      "run no more faults than this");
}

void LiveRun::take_urls() {
  const auto is_url = [](const std::string& word) { return word.find(':') != std::string::npos; };
  if (operands_.size() > 1 && !std::ranges::all_of(operands_, is_url))
    options_.refuse("expected only URLs; quote one that has spaces");
  std::ranges::transform(operands_, std::back_inserter(primaries_), parse_url);
  std::ranges::transform(replica_operands_, std::back_inserter(replicas_), parse_url);
  const Product product = primaries_.front().product;
  const auto is_other = [&](const Url& url) { return url.product != product; };
  if (std::ranges::any_of(primaries_, is_other) || std::ranges::any_of(replicas_, is_other))
    options_.refuse("the URLs must all be of one kind of database");
  if (product == Product::sqlite && primaries_.size() + replicas_.size() > 1)
    options_.refuse("SQLite has one file, and no replicas");
  if (options_.given("pick-replica") && replicas_.empty())
    options_.refuse("--pick-replica needs --replica");
  // Otherwise libpq takes the first host that answers, although it be a standby.
  for (Url& url : primaries_) {
    if (url.lists_hosts()) url.settings.try_emplace("target_session_attrs", "read-write");
  }
}

void LiveRun::settle_faults() {
  const FaultOptions& faults = settings_.faults;
  if (faults.commands.empty()) {
    if (options_.given("fault-interval") || options_.given("fault-count"))
      options_.refuse("--fault-interval and --fault-count need --fault");
    return;
  }
  if (faults.interval_seconds == 0 || faults.limit == 0)
    options_.refuse("--fault-interval and --fault-count must be above 0");
  if (!settings_.duration && !options_.given("transactions"))
    settings_.duration = kIntervalsInRun * faults.interval_seconds;
}

bool LiveRun::parse(const Arguments& arguments) {
  try {
    if (!options_.parse(arguments)) return false;
  } catch (const InputError& error) {
    std::string message = error.what();
    for (const std::string& word : arguments) mask(message, printable(possible_secret(word)));
    throw InputError(message);
  }
  take_urls();
  settle_faults();

  WorkloadOptions& workload = settings_.workload;
  if (workload.transactions == 0) options_.refuse("--transactions must be at least 1");
  if (workload.read_share > 1) options_.refuse("--read-share must be from 0 to 1");
  if (workload.reuses_keys && workload.model != Model::scans)
    options_.refuse("--reuse-keys needs --model scan");
  if (settings_.duration == 0) options_.refuse("--duration must be above 0");
  if (settings_.reconnect_seconds > kLongestReconnect) {
    options_.refuse(fmt::format("--reconnect must be at most {}", kLongestReconnect));
  }
  if (settings_.duration && !options_.given("transactions")) {
    workload.transactions = std::numeric_limits<std::uint64_t>::max();
  }
  return true;
}

Servers LiveRun::servers() const {
  const auto open = [&](const Url& url) {
    return open_database(url, std::chrono::seconds(statement_timeout_));
  };
  Servers servers{.can_fail_over = primaries_.size() > 1 || primaries_.front().lists_hosts()};
  std::ranges::transform(primaries_, std::back_inserter(servers.primaries), open);
  std::ranges::transform(replicas_, std::back_inserter(servers.replicas), open);
  return servers;
}

Recording LiveRun::rehearse() const { return isoproof::rehearse(servers(), settings_); }

Recording LiveRun::record(const LineSink& sink) const {
  // Dying of a closed pipe or a closed terminal would leave the table behind.
  outlive_listeners();
  Recording recording = isoproof::record(servers(), settings_, sink);
  if (settings_.isolation && settings_.isolation != recording.isolation) {
    warn(fmt::format("{} has no {}, and ran every transaction as {}", recording.product,
                     name_of(*settings_.isolation), name_of(recording.isolation)));
  }
  for (const std::string& warning : recording.warnings) warn(warning);
  for (const std::string& shortfall : recording.shortfalls) warn(shortfall);
  return recording;
}

std::string subject_of(const Recording& recording) {
  return fmt::format("{} at {}", recording.product, name_of(recording.isolation));
}

std::string account_of(const Recording& recording) {
  const Tally& tally = recording.tally;
  return fmt::format(
      "Recorded {} on {} in {:.1f} s{}{}: {} committed{}, {} aborted, {} unknown.\n",
      counted(tally.total(), "transaction"), subject_of(recording), recording.seconds,
      recording.faults == 0 ? "" : fmt::format(", with {}", counted(recording.faults, "fault")),
      recording.was_interrupted ? ", until interrupted" : "", with_commas(tally.committed),
      tally.on_replicas == 0 ? ""
                             : fmt::format(" ({} on replicas)", with_commas(tally.on_replicas)),
      with_commas(tally.aborted), with_commas(tally.unknown));
}

}  // namespace isoproof
