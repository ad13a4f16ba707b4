#include <fmt/core.h>

#include "frontend/commands/options.h"
#include "frontend/report/output_file.h"
#include "research/generate/generate.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

Level parse_one_level(const std::string& text) {
  const Guarantee guarantee = parse_guarantee(text);
  if (guarantee.parts.size() == 1) return guarantee.parts[0];
  throw InputError("a store implements one level; name one that implies the combination");
}

void set_model(const std::string& text, GenerateOptions& settings) {
  settings.lists = text == "list" || text == "list-append";
  settings.scans = text == "scan";
  if (settings.lists || settings.scans || text == "register" || text == "rw-register") return;
  throw InputError(fmt::format("\"{}\" is none of register, list and scan", printable(text)));
}

void add_workload_flags(Options& options, GenerateOptions& settings) {
  options.heading("Workload");
  options.value(
      "model", "register|list|scan", [&](const std::string& text) { set_model(text, settings); },
      "read and write registers (the default); read and append to lists; or also scan and delete "
      "registers");
  options.value("sessions", "N", settings.sessions, "concurrent clients");
  options.value("operations", "N", settings.operations, "operations in a transaction");
  options.value(
      "keys", "N", [&](const std::string& text) { settings.keys = parse_count(text); },
      "keys in use at a time; by default three times the square root of --transactions");
  options.value("skew", "X", settings.skew, "Zipf's exponent for picking keys; 0 is uniform");
  options.flag("hot-key", settings.hot_key, "put one operation of every transaction on one key");
  options.value("read-share", "SHARE", settings.read_share, "share of operations that read");
  options.value("values", "N", settings.values,
                "repeat values: registers take them from 1 to N; with 0 each is unique");
  options.value("list-length", "N", settings.list_length, "retire a list key after N appends");
  options.value("scan-width", "N", settings.scan_width, "keys in a scan's range");
}

void add_fault_flags(Options& options, GenerateOptions& settings) {
  std::string anomalies;
  for (const std::string_view name : plantable_anomalies()) {
    anomalies += fmt::format("{}{}", anomalies.empty() ? "" : ", ", name);
  }
  options.heading("Faults");
  options.value("aborts", "SHARE", settings.abort_share, "share of transactions that abort");
  options.value("unknowns", "SHARE", settings.unknown_share,
                "share whose outcome the client never hears; half of them commit");
  options.value(
      "lag", "N", [&](const std::string& text) { settings.lag = parse_count(text); },
      "let reads fall N commits behind, where the level allows it; by default 0 for the "
      "serializable, repeatable-read and snapshot isolation levels, else twice --sessions");
  options.value("anomaly", "NAME", settings.anomaly, "plant one in mid-history: " + anomalies);
}

void add_output_flags(Options& options, GenerateOptions& settings, std::string& path) {
  options.heading("Output");
  options.value("output,o", "FILE", path, "where to write; - is standard output");
  options.flag("by-session", settings.by_session,
               "list one session after another, instead of all by time of completion");
  options.flag("no-sessions", settings.omit_sessions, "leave out the sessions");
  options.flag("no-times", settings.omit_times, "leave out start and end times");
  options.flag("commit-timestamps", settings.commit_timestamps,
               "add the store's own commit order, as \"commit_ts\"");
}

ExitCode run_generate(const Arguments& arguments, const Deadline& interruption) {
  GenerateOptions settings;
  std::string path = "-";
  Options options(
      "generate [--level LEVEL] [--transactions N] [OPTION]...",
      "Runs concurrent clients against a simulated store that implements a level, and "
      "writes their history in the native format. The same options give the same bytes.",
      "Example:\n  isoproof generate --level si --transactions 10000 | isoproof check -");
  options.value(
      "level,l", "LEVEL", [&](const std::string& text) { settings.level = parse_one_level(text); },
      "what the store guarantees; by default strict-serializable");
  options.value("transactions,n", "N", settings.transactions, "how many to write");
  options.value("seed", "N", settings.seed, "another seed gives another history");
  add_workload_flags(options, settings);
  add_fault_flags(options, settings);
  add_output_flags(options, settings, path);
  if (!options.parse(arguments)) return ExitCode::success;
  if (options.given("list-length") && !settings.lists) {
    options.refuse("--list-length needs --model list");
  }

  if (options.given("scan-width") && !settings.scans)
    options.refuse("--scan-width needs --model scan");
  OutputFile file(path);
  write_generated_history(settings, file.stream(), interruption);
  file.commit();
  return ExitCode::success;
}

const Registration kGenerateCommand(
    {"generate", "write a history from a simulated store that implements a level", run_generate});

}  // namespace
}  // namespace isoproof
