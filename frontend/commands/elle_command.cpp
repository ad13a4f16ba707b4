// elle-cli's command line, output and exit codes.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <iostream>
#include <set>

#include "frontend/commands/elle_analysis.h"
#include "frontend/commands/elle_models.h"
#include "frontend/commands/elle_sets.h"
#include "frontend/commands/loading.h"
#include "frontend/commands/memory_cap.h"
#include "frontend/commands/options.h"
#include "frontend/picture/picture.h"
#include "frontend/report/inspect.h"
#include "frontend/report/output_file.h"
#include "support/errors.h"
#include "support/text.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

// elle-cli's exit code after an exception, such as for a file that it cannot read.
constexpr auto kFailed = static_cast<ExitCode>(255);

struct Settings {
  std::optional<elle::Model> model;
  std::string consistency_models;
  std::string anomalies = "G0";
  bool verbose = false;
  std::string directory;
  Inspection inspection;
  std::uint64_t max_memory = 0;
  std::uint64_t threads = 0;
  std::vector<std::string> paths;
};

void add_ignored_flags(Options& options) {
  options.heading("Accepted and ignored, since the search is exact and other models are refused");
  const auto count = [](const std::string& text) { parse_count(text); };
  const auto anything = [](const std::string&) {};
  options.value("cycle-search-timeout,s", "MS", count, "see --timeout");
  options.value("plot-format,p", "FORMAT", anything, "plots are always SVG");
  options.value("plot-timeout,t", "MS", count, "plots take no time to speak of");
  options.value("max-plot-bytes,b", "N", count, "only minimal counterexamples are plotted");
  options.value("group-size,g", "N", count, "for long-fork");
  options.value("allow-negative-balances,n", "", anything, "for bank");
  options.value("max-transfer", "N", count, "for bank");
  options.value("total-amount,o", "N", count, "for bank");
}

std::string format_named(const std::string& name) {
  if (name == "edn") return name;
  if (name == "json") return "jepsen-json";
  throw InputError(fmt::format("expected edn or json, not \"{}\"", printable(name)));
}

bool parse(const Arguments& arguments, Settings& settings) {
  Options options(
      "elle --model MODEL [OPTIONS] PATH...",
      "Checks Jepsen histories in place of elle-cli. The word `elle` may be left out. For each "
      "PATH it prints the path, a tab, and true, false or unknown.",
      "Exits 255 if a history cannot be read, else 1 if any is false, else 0, as elle-cli does. A "
      "model or flag that isoproof cannot honour exits 2. `isoproof check` explains a verdict.");
  const auto into = [](std::string& target) {
    return [&target](const std::string& text) { target = text; };
  };
  options.value(
      "model,m", "MODEL",
      [&](const std::string& name) { settings.model = elle::parse_model(name); },
      "list-append, rw-register, closed-predicate, cas-register, mutex, long-fork, set or "
      "set-full");
  options.value("consistency-models,c", "A,B", into(settings.consistency_models),
                "Elle's names of the levels that must hold (default: strict-serializable; for "
                "long-fork, snapshot-isolation)");
  options.value("anomalies,a", "A,B", into(settings.anomalies),
                "G0, G1, or anomalies that those levels forbid anyway");
  options.value(
      "format,f", "FORMAT",
      [&](const std::string& name) { settings.inspection.reading.format = format_named(name); },
      "edn or json (default: recognised from the content)");
  options.flag("verbose,v", settings.verbose, "print each analysis as JSON instead");
  options.value("directory,d", "FOLDER", settings.directory,
                "write a page and a graph there for each history that is false");
  options.timeout(settings.inspection.timeout, "answer unknown after so long on one history");
  add_jepsen_reading_flags(options, settings.inspection.reading);
  add_strict_flag(options, settings.inspection.reading);
  add_memory_flag(options, settings.max_memory);
  options.threads(settings.threads);
  add_ignored_flags(options);
  options.operands("PATH", settings.paths);
  if (!options.parse(arguments)) return false;
  if (!settings.model) options.refuse("--model is missing");
  const elle::Model model = *settings.model;
  elle::choose_workload(model, settings.inspection.reading);
  if (!options.given("consistency-models"))
    settings.consistency_models = elle::default_consistency_model(model);
  if (model >= elle::Model::set) {
    settings.inspection.recast = [model](const History& history, const Deadline& deadline) {
      return elle::as_set_checker_sees_it(history, model, deadline);
    };
  }
  for (const Level level :
       elle::levels_for(model, settings.consistency_models, settings.anomalies)) {
    settings.inspection.guarantees.push_back({{level}});
  }
  if (model >= elle::Model::set &&
      std::ranges::none_of(settings.inspection.guarantees, &Guarantee::needs_real_time)) {
    std::cerr << "isoproof: warning: without real time in --consistency-models, a lost element "
                 "passes for one that was added after the last read\n";
  }
  return true;
}

Verdict verdict_of(const Report& report) {
  const auto any = [&](Verdict verdict) {
    return std::ranges::any_of(report.findings,
                               [&](const Finding& each) { return each.result.verdict == verdict; });
  };
  if (any(Verdict::violated)) return Verdict::violated;
  return any(Verdict::unknown) ? Verdict::unknown : Verdict::holds;
}

std::string verdict_line(const Report& report, Verdict verdict) {
  constexpr std::array<std::string_view, 3> kWords{"true", "false", "unknown"};
  return fmt::format("{}\t{}", printable(report.source), kWords[static_cast<std::size_t>(verdict)]);
}

void tell(const Report& report, std::string_view message) {
  std::cerr << fmt::format("isoproof: {}: {}\n", printable(report.source), message);
}

class ElleRun {
 public:
  explicit ElleRun(const Settings& settings) : settings_(settings) {}

  void check_path(const std::string& path) {
    Report report = inspect(path, settings_.inspection);
    for (const std::string& warning : report.warnings) {
      std::cerr << input_warning_line(report.source, warning);
    }
    if (report.history && report.error.empty()) {
      report.error = elle::contradiction(*report.history, *settings_.model);
    }
    if (!report.error.empty()) {
      failed_ = true;
      return tell(report, report.error);
    }
    tell_undecided(report);
    for (const std::string& cause : report.likely_causes) tell(report, "note: " + cause);
    const std::string doubt = verdict_of(report) == Verdict::holds ? doubt_about(report) : "";
    const Verdict verdict = doubt.empty() ? verdict_of(report) : Verdict::unknown;
    std::cout << (settings_.verbose ? elle::analysis_json(report, verdict, doubt)
                                    : verdict_line(report, verdict))
              << std::endl;
    if (verdict != Verdict::violated) return;
    violated_ = true;
    if (!settings_.directory.empty()) write_pictures(report);
  }

  ExitCode exit_code() const {
    if (failed_) return kFailed;
    if (violated_) return ExitCode::violated;
    return settings_.inspection.interruption.is_cancelled() ? ExitCode::undecided
                                                            : ExitCode::success;
  }

 private:
  // Why a history in which every level holds is not `true`, or nothing.
  std::string doubt_about(const Report& report) const {
    const elle::Model model = *settings_.model;
    if (model < elle::Model::set) {
      const bool is_empty = elle::has_empty_graph(*report.history, *report.coverage, model,
                                                  settings_.inspection.guarantees);
      return std::string(is_empty ? elle::kEmptyGraph : "");
    }
    const auto [of_whole_set, of_adds] = elle::doubts_about_sets(*report.history, model);
    std::string doubt = of_whole_set.empty() ? of_adds : of_whole_set;
    if (doubt.empty()) return doubt;
    std::cerr << input_warning_line(report.source, doubt);
    // set-full judges each element alone, and so speaks only of those that were tested.
    const bool is_excused = model == elle::Model::set_full && of_whole_set.empty() &&
                            !settings_.inspection.reading.strict;
    return is_excused ? "" : doubt;
  }

  void tell_undecided(const Report& report) {
    for (const Finding& finding : report.findings) {
      const Result& result = finding.result;
      if (result.verdict != Verdict::unknown) continue;
      tell(report, fmt::format("{} is undecided: {}", result.guarantee.name(), result.reason));
      if (result.reason.starts_with("internal error")) failed_ = true;
    }
  }

  void write_pictures(const Report& report) {
    // Every run's file is called history.edn.
    const std::string stem = std::filesystem::path(report.source).stem();
    const std::string base = stem.empty() || stem == "-" || stem[0] == '.' ? "history" : stem;
    std::string name = base;
    for (int count = 2; !picture_names_.insert(name).second; ++count) {
      name = fmt::format("{}-{}", base, count);
    }
    std::filesystem::create_directories(settings_.directory);
    const std::string path = std::filesystem::path(settings_.directory) / name;
    write_file(path + ".html", to_html(report, {.deadline = settings_.inspection.interruption}));
    write_file(path + ".svg", to_svg(report));
  }

  const Settings& settings_;
  std::set<std::string> picture_names_;
  bool violated_ = false;
  bool failed_ = false;
};

ExitCode run_elle(const Arguments& arguments, const Deadline& interruption) {
  Settings settings;
  settings.inspection.interruption = interruption;
  if (!parse(arguments, settings)) return ExitCode::success;
  const ThreadPool pool(settings.threads);
  cap_memory(settings.max_memory);
  ElleRun run(settings);
  for (const std::string& path : settings.paths) run.check_path(path);
  return run.exit_code();
}

const Registration kElleCommand({"elle", "check Jepsen histories with elle-cli's command line",
                                 run_elle});

}  // namespace
}  // namespace isoproof
