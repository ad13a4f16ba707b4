#include <fmt/format.h>

#include <algorithm>

#include "frontend/commands/check_run.h"
#include "frontend/commands/memory_cap.h"
#include "frontend/report/output_file.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

Engine parse_engine(const std::string& name) {
  if (name == "auto") return Engine::automatic;
  if (name == "smt") return Engine::smt;
  throw InputError(fmt::format("expected auto or smt, not \"{}\"", printable(name)));
}

Method parse_method(const std::string& name) {
  const std::span names(kMethodNames.begin(), static_cast<std::size_t>(Method::definition));
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<Method>(found - names.begin());
  throw InputError(
      fmt::format("expected one of {}, not \"{}\"", fmt::join(names, ", "), printable(name)));
}

void add_question_flags(Options& options, CheckSettings& settings) {
  Inspection& inspection = settings.inspection;
  options.heading("What to check");
  add_level_flag(options, inspection.guarantees,
                 "test this level, or a combination such as si+causal; may be repeated; `isoproof "
                 "levels` lists them (default: survey them all)");
  options.flag("single-execution", inspection.single_execution,
               "ask session guarantees for one execution that serves all sessions");
  const auto take_anomalies = [&settings](const std::string& text) {
    const std::uint64_t most = parse_count(text);
    if (most == 0) throw InputError("expected 1 or more");
    settings.inspection.checking.max_counterexamples = most;
    settings.rendering.all_anomalies = most > 1;
  };
  options.value("max-anomalies", "N", take_anomalies,
                "find up to N distinct counterexamples a level, and group them by kind");
  options.value(
      "engine", "auto|smt",
      [&inspection](const std::string& name) { inspection.checking.engine = parse_engine(name); },
      "smt guesses nothing, and lets Z3 make every choice (default: auto)");
  options.values(
      "without", "METHOD",
      [&inspection](const std::string& name) {
        inspection.checking.without.add(parse_method(name));
      },
      "switch off one of the methods that --stats names, to see what it is worth; may be repeated");
  options.timeout(inspection.timeout,
                  "answer \"unknown\" after this long on one history, reading included");
  options.value(
      "shrink-timeout", "SECONDS",
      [&inspection](const std::string& text) {
        inspection.checking.evidence_seconds = parse_seconds(text);
      },
      "how long to go on making counterexamples small once the verdicts are in (default: three "
      "times what those took, and at least 1)");
  add_memory_flag(options, settings.max_memory);
}

void add_output_flags(Options& options, CheckSettings& settings) {
  options.heading("What to show");
  options.flag("json", settings.json, "print one line of JSON for each history, and nothing else");
  options.flag("witness", settings.rendering.witness,
               "show the execution behind each \"holds\": its order, states and reads");
  options.flag("stats", settings.rendering.stats, "show the time and size of each phase");
  options.flag("verbose,v", settings.rendering.verbose,
               "abridge nothing, and report in full on each of many histories");

  Exports& exports = settings.exports;
  options.heading("Files to write");
  options.value("counterexample", "FILE", exports.counterexample,
                "the minimal sub-history, as a history that fails by itself");
  options.value("html", "FILE", exports.html, "a self-contained page that draws the evidence");
  options.value("html-around", "TXN", exports.html_around,
                "the transaction around which the page shows a long witness");
  options.value("svg", "FILE", exports.svg, "the counterexample's dependency graph");
  options.value("dot", "FILE", exports.dot, "the same graph, for Graphviz");
  options.value("smt2", "FILE", exports.smt2,
                "the problem for one --level, as SMT-LIB that is satisfiable if it holds");
  options.value("junit", "FILE", settings.junit, "the verdicts as JUnit XML, for CI systems");
}

}  // namespace

std::vector<std::string> Exports::paths() const {
  std::vector<std::string> wanted{counterexample, html, dot, svg, smt2};
  std::erase(wanted, "");
  return wanted;
}

void add_check_flags(Options& options, CheckSettings& settings) {
  add_question_flags(options, settings);
  add_output_flags(options, settings);
}

void validate(const Options& options, const CheckSettings& settings) {
  const Exports& exports = settings.exports;
  const std::vector<Guarantee>& guarantees = settings.inspection.guarantees;
  if (!exports.smt2.empty() && guarantees.size() != 1) {
    options.refuse("--smt2 needs exactly one --level");
  }
  if (!exports.html_around.empty() && exports.html.empty()) {
    options.refuse("--html-around needs --html");
  }
  std::vector<std::string> files = exports.paths();
  if (!settings.junit.empty()) files.push_back(settings.junit);
  if (std::ranges::count_if(files, is_standard_output) > (settings.json ? 0 : 1)) {
    options.refuse("only one of --json and the files to write can go to standard output");
  }
  for (const std::string& file : files) {
    if (file != "/dev/null" && std::ranges::count(files, file) > 1) {
      options.refuse(fmt::format("two flags would write {}", printable(file)));
    }
  }
}

}  // namespace isoproof
