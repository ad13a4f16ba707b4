#include <fmt/core.h>

#include <array>
#include <iostream>

#include "frontend/commands/loading.h"
#include "frontend/commands/options.h"
#include "frontend/formats/formats.h"
#include "frontend/report/output_file.h"
#include "frontend/report/terminal.h"
#include "research/compare/dependency_counts.h"
#include "research/compare/dependency_plot.h"
#include "support/errors.h"
#include "support/json_writer.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

constexpr std::uint64_t kMaxSimulatedOperations = 100'000'000;

struct DependenciesRequest {
  std::string path, svg, csv;
  bool simulate = false;
  bool json = false;
  SiteWorkload workload;
  std::uint64_t seed = 1;
  std::uint64_t runs = 20;
  std::optional<double> timeout;
  std::uint64_t threads = 0;
  ReadOptions reading;
};

struct Experiment {
  DependencyCounts counts;
  // What was counted, in a sentence or two.
  std::string subject;
};

Experiment simulate(const DependenciesRequest& request) {
  const SiteWorkload& load = request.workload;
  return {
      simulate_dependencies(load, request.seed, request.runs, request.reading.deadline),
      fmt::format("The mean of {} of {} at {}, each with {} and {} of {}.",
                  counted(request.runs, "simulated run"), counted(load.transactions, "transaction"),
                  counted(load.sites, "site"), counted(load.reads, "read"),
                  counted(load.writes, "write"), counted(load.keys, "uniform key"))};
}

Experiment measure(const DependenciesRequest& request, std::size_t sites) {
  const LoadedHistory loaded = load_history(request.path, request.reading);
  for (const std::string& warning : loaded.warnings) {
    std::cerr << input_warning_line(request.path, warning);
  }
  const History& history = loaded.history;
  const auto [execution, level] = order_for_counting(history, request.reading.deadline);
  return {
      count_dependencies(history, execution, sites, request.reading.deadline),
      fmt::format("{} of {}, {}. {}", counted(execution.order.size(), "committed transaction"),
                  counted(history.session_count(), "session"),
                  sites == 0 ? "each session a site" : "dealt to " + counted(sites, "site"),
                  level ? fmt::format("Their order is an execution for {}.", info(*level).name)
                        : "Their order is the file's, since the history violates read-committed.")};
}

// The run cut short at 100, 200, 500, 1,000, ... transactions, and whole.
std::vector<MeanCounts> means_by_length(const DependencyCounts& counts) {
  const std::size_t size = counts.pl_2_plus.size();
  std::vector<MeanCounts> rows;
  for (std::size_t decade = 100; decade < size; decade *= 10) {
    for (const std::size_t length : {decade, 2 * decade, 5 * decade}) {
      if (length < size) rows.push_back(mean_counts(counts, 0, length));
    }
  }
  rows.push_back(mean_counts(counts, 0, size));
  return rows;
}

std::string to_text(const Experiment& experiment) {
  std::string subject = experiment.subject;
  if (experiment.counts.stride > 1) {
    subject += fmt::format(" The counts are estimates from one transaction in {}.",
                           experiment.counts.stride);
  }
  const auto row = [](const std::array<std::string, 4>& cells) {
    return fmt::format("{:>14}{:>14}{:>14}{:>14}\n", cells[0], cells[1], cells[2], cells[3]);
  };
  std::string text = wrapped(subject, 100) + "\nMean dependencies of a transaction:\n" +
                     row({"in the first", "per-site SI", "PL-2+", "times fewer"});
  for (const MeanCounts& mean : means_by_length(experiment.counts)) {
    const std::optional<double> ratio = mean.ratio();
    text +=
        row({with_commas(mean.end), fmt::format("{:.2f}", mean.per_site_si),
             fmt::format("{:.2f}", mean.pl_2_plus), ratio ? fmt::format("{:.1f}", *ratio) : "-"});
  }
  return text;
}

std::string to_json(const DependencyCounts& counts) {
  constexpr int kDecimals = 4;
  JsonWriter json;
  json.object([&] {
    json.key("exact").boolean(counts.stride == 1);
    json.key("means").array(means_by_length(counts), [&](const MeanCounts& mean) {
      json.object([&] {
        json.key("transactions").count(mean.end);
        json.key("per_site_si").fixed(mean.per_site_si, kDecimals);
        json.key("pl_2_plus").fixed(mean.pl_2_plus, kDecimals);
        const std::optional<double> ratio = mean.ratio();
        json.key("ratio");
        ratio ? json.fixed(*ratio, kDecimals) : json.null();
      });
    });
  });
  json.end_line();
  return std::move(json).text();
}

std::string to_csv(const DependencyCounts& counts) {
  std::string text = "position,per_site_si,pl_2_plus\n";
  for (std::size_t i = 0; i < counts.pl_2_plus.size(); ++i) {
    text += fmt::format("{},{:.10g},{:.10g}\n", i + 1, counts.per_site_si[i], counts.pl_2_plus[i]);
  }
  return text;
}

void declare(Options& options, DependenciesRequest& request) {
  options.optional_operand("PATH", request.path);
  options.value("sites", "N", request.workload.sites,
                "deal the sessions to N sites (each session is one; 3 when simulating)");
  options.flag("json", request.json, "print the table as one line of JSON");
  options.value("svg", "FILE", request.svg, "plot the counts over time");
  options.value("csv", "FILE", request.csv, "write the counts of each transaction");
  options.timeout(request.timeout, "give up after this long, and exit 3");
  options.threads(request.threads);
  add_reading_flags(options, request.reading);
  add_strict_flag(options, request.reading);
  options.heading("Simulation");
  options.flag("simulate", request.simulate, "run the paper's workload in place of a history");
  options.value("transactions", "N", request.workload.transactions, "the length of a run");
  options.value("reads", "N", request.workload.reads, "reads in a transaction");
  options.value("writes", "N", request.workload.writes, "writes in a transaction");
  options.value("keys", "N", request.workload.keys, "keys, drawn uniformly");
  options.value("runs", "N", request.runs, "runs to take the mean of");
  options.value("seed", "N", request.seed, "the first run's seed");
}

void validate(const Options& options, const DependenciesRequest& request) {
  if (request.simulate == !request.path.empty()) options.refuse("give a history, or --simulate");
  for (const char* name : {"transactions", "reads", "writes", "keys", "runs", "seed"}) {
    if (options.given(name) && !request.simulate) {
      options.refuse(fmt::format("--{} needs --simulate", name));
    }
  }
  const SiteWorkload& load = request.workload;
  if (load.transactions == 0 || load.sites == 0 || load.keys == 0 || request.runs == 0) {
    options.refuse("--transactions, --sites, --keys and --runs must be at least 1");
  }
  const std::uint64_t room = kMaxSimulatedOperations / load.transactions;
  if (load.reads >= room || load.writes > room - load.reads) {
    options.refuse(
        fmt::format("a run has at most {} operations", with_commas(kMaxSimulatedOperations)));
  }
  for (const std::string& output : {request.svg, request.csv}) {
    if (is_same_file(output, request.path)) options.refuse("an output would replace the history");
  }
}

ExitCode run_dependencies(const Arguments& arguments, const Deadline& interruption) {
  Options options(
      "dependencies PATH | --simulate [options]",
      "Counts the transactions that each one depends on: under PL-2+, those it reaches through "
      "reads and overwrites, and under per-site snapshot isolation, also through all that "
      "committed earlier at its site.",
      "Example:\n  isoproof dependencies --simulate --svg dependencies.svg\n");
  DependenciesRequest request;
  declare(options, request);
  if (!options.parse(arguments)) return ExitCode::success;
  validate(options, request);
  request.reading.deadline = interruption.within(request.timeout);

  const ThreadPool pool(request.threads);
  const Experiment experiment =
      request.simulate ? simulate(request)
                       : measure(request, options.given("sites") ? request.workload.sites : 0);
  const DependencyCounts& counts = experiment.counts;
  if (!request.svg.empty()) write_file(request.svg, plot_dependencies(counts, request.simulate));
  if (!request.csv.empty()) write_file(request.csv, to_csv(counts));
  const bool output_is_taken = is_standard_output(request.svg) || is_standard_output(request.csv);
  (output_is_taken ? std::cerr : std::cout)
      << (request.json ? to_json(counts) : to_text(experiment));
  return ExitCode::success;
}

const Registration kDependenciesCommand(
    {"dependencies", "count dependencies under per-site snapshot isolation and under PL-2+",
     run_dependencies});

}  // namespace
}  // namespace isoproof
