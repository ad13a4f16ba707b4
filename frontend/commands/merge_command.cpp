#include <fmt/core.h>
#include <unistd.h>

#include <iostream>
#include <unordered_set>

#include "frontend/campaign/campaign.h"
#include "frontend/commands/check_run.h"
#include "frontend/report/output_file.h"
#include "frontend/verify/saved_results.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

struct Collection {
  std::vector<Outcome> outcomes;
  // Lines that are no result, each as an error under its own place.
  std::vector<Outcome> spoilt;
};

Collection collect(const std::vector<std::string>& files, const Deadline& deadline) {
  Collection collection;
  for (const std::string& file : files) {
    for (SavedResult& saved : read_results(file, deadline)) {
      if (!saved.outcome || saved.outcome->history.empty()) {
        collection.spoilt.push_back({fmt::format("{}, line {}", file, saved.line),
                                     saved.outcome ? "\"history\" is missing" : saved.fault});
        continue;
      }
      for (Claim& claim : saved.outcome->claims) claim.witness.reset();
      collection.outcomes.push_back(std::move(*saved.outcome));
    }
  }
  return collection;
}

// A worker that was killed leaves no line, so only the list of work can show what is missing.
void add_missing(std::vector<Outcome>& outcomes, const std::vector<std::string>& expected) {
  std::unordered_set<std::string> seen;
  for (const Outcome& outcome : outcomes) seen.insert(outcome.history);
  for (const std::string& history : expected) {
    if (seen.insert(history).second) outcomes.push_back({history, "it has no result"});
  }
}

ExitCode run_merge(const Arguments& arguments, const Deadline& interruption) {
  Options options("merge FILE... [OPTIONS]",
                  "Sums up the lines of many runs of `check --json`, as one run would have. FILE "
                  "may be - for standard input. A history that was checked twice counts once.",
                  "It exits as `check` does.");
  std::vector<std::string> files;
  std::string expected;
  std::string junit;
  bool verbose = false;
  options.operands("FILE", files);
  options.value("expect", "LIST", expected,
                "a file that names every history, one a line; one with no result is an error");
  options.value("junit", "FILE", junit, "write the verdicts as JUnit XML, for CI systems");
  options.flag("verbose,v", verbose, "print a line for each history before the summary");
  if (!options.parse(arguments)) return ExitCode::success;
  for (const std::string& file : files) {
    if (is_same_file(file, junit)) options.refuse("--junit would overwrite the input");
  }

  Collection collection = collect(files, interruption);
  std::vector<Outcome> outcomes = merged(std::move(collection.outcomes));
  if (expected.empty()) {
    outcomes.insert(outcomes.end(), collection.spoilt.begin(), collection.spoilt.end());
  } else {
    // The list accounts for whatever a spoilt line was about.
    add_missing(outcomes, lines_of(read_file(expected, interruption)));
  }
  for (const Outcome& line : collection.spoilt) {
    std::cerr << fmt::format("isoproof: {}: {}\n", printable(line.history), line.error);
  }
  if (outcomes.empty()) throw InputError("there are no results to merge");

  const bool yields_output = !junit.empty() && is_standard_output(junit);
  std::ostream& out = yields_output ? std::cerr : std::cout;
  const Terminal terminal = Terminal::of(yields_output ? STDERR_FILENO : STDOUT_FILENO);
  if (verbose) {
    for (const Outcome& outcome : outcomes) out << outcome_line(outcome, terminal);
  }
  out << (verbose ? "\n" : "") << campaign_summary(outcomes, terminal);
  if (!junit.empty()) write_file(junit, to_junit(outcomes));
  return exit_code(outcomes);
}

const Registration kMergeCommand({"merge", "sum up the JSON lines of many runs of check",
                                  run_merge});

}  // namespace
}  // namespace isoproof
