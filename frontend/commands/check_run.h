// What `check` does, in pieces that other commands can share.
#pragma once

#include <span>
#include <string>

#include "frontend/commands/loading.h"
#include "frontend/commands/options.h"
#include "frontend/report/inspect.h"
#include "frontend/report/outcome.h"
#include "frontend/report/render.h"

namespace isoproof {

// Paths of files about one history. Empty means not wanted.
struct Exports {
  std::string counterexample, html, dot, svg, smt2;
  std::string html_around;

  std::vector<std::string> paths() const;
};

struct CheckSettings {
  Inspection inspection;
  RenderOptions rendering;
  Exports exports;
  std::string junit;
  bool json = false;
  std::uint64_t max_memory = 0;
  std::uint64_t threads = 0;
  std::uint64_t jobs = 1;
};

// Every flag of `check` but those about reading, --threads and --jobs.
void add_check_flags(Options& options, CheckSettings& settings);
// After parsing: refuses flags that do not go together.
void validate(const Options& options, const CheckSettings& settings);

// Each checks, prints and exports. `paths` are histories, and not folders of them.
ExitCode check_paths(std::span<const std::string> paths, const CheckSettings& settings);
ExitCode check_history(const std::string& source, History history, const CheckSettings& settings);

// Writes every file that it can, tells standard error of the others, and returns whether all went
// well.
bool export_files(const Report& report, const CheckSettings& settings);

// Bad input outranks a violation, and that outranks "unknown". A survey only fails on bad input.
ExitCode exit_code(std::span<const Outcome> outcomes);

}  // namespace isoproof
