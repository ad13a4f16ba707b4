#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <iostream>

#include "frontend/commands/options.h"
#include "frontend/report/terminal.h"
#include "support/json_writer.h"

namespace isoproof {
namespace {

struct FamilyInfo {
  Family family;
  std::string_view name;
  std::string_view heading;
};

constexpr std::array<FamilyInfo, 4> kFamilies{{
    {Family::commit_test, "commit-test", "Commit tests: one execution serves every transaction"},
    {Family::session_test, "session-test", "Session tests: each session has its own execution"},
    {Family::mixed, "mixed", "Mixed levels"},
    {Family::classical, "classical", "Classical definitions, for small histories"},
}};

constexpr std::string_view kEpilogue =
    "Names take any letter case. a+b asks for both in the same execution.\n"
    "serializable and snapshot-isolation ignore session order: what Cobra, PolySI, dbcop and "
    "VeriStrong check are the strong-session- levels. What AWDIT and Plume call causal is "
    "transactional-causal.";

std::vector<std::string> names_of(const std::vector<Level>& levels) {
  std::vector<std::string> names;
  names.reserve(levels.size());
  for (const Level level : levels) names.emplace_back(info(level).name);
  return names;
}

std::string description(const LevelInfo& level, bool verbose, const Terminal& terminal) {
  std::string text(level.summary);
  const auto add = [&](std::string_view label, const std::vector<std::string>& names) {
    if (names.empty()) return;
    text += fmt::format("\n{} {}", terminal.paint(Ink::dim, label), joined(names));
  };
  add("also:", {level.aliases.begin(), level.aliases.end()});
  if (verbose) add("implies:", names_of(level.implies));
  return text;
}

void print_text(bool verbose) {
  const Terminal terminal = Terminal::of(STDOUT_FILENO);
  for (const FamilyInfo& family : kFamilies) {
    std::vector<Row> rows;
    for (const LevelInfo& level : level_table()) {
      if (level.family != family.family) continue;
      rows.push_back({std::string(level.name), description(level, verbose, terminal)});
    }
    std::cout << terminal.paint(Ink::bold, family.heading) << '\n'
              << table(rows, 2, terminal.width) << '\n';
  }
  std::cout << wrapped(kEpilogue, terminal.width);
}

void print_json() {
  JsonWriter json(std::cout);
  json.array(level_table(), [&](const LevelInfo& level) {
    json.object([&] {
      json.key("name").string(level.name);
      json.key("family").string(kFamilies[static_cast<std::size_t>(level.family)].name);
      json.key("summary").string(level.summary);
      json.key("aliases").strings(level.aliases);
      json.key("implies").strings(names_of(level.implies));
      json.key("needs_times").boolean(needs_real_time(level.level));
    });
  });
  json.end_line();
}

ExitCode run_levels(const Arguments& arguments, const Deadline& /*interruption*/) {
  Options options("levels [OPTIONS]", "Lists the levels, what each asks, and its other names.");
  bool json = false;
  bool names = false;
  bool verbose = false;
  options.flag("verbose,v", verbose, "add the next weaker levels, which each one implies");
  options.flag("names", names, "print only the names, one a line");
  options.flag("json", json, "print the table as JSON");
  if (!options.parse(arguments)) return ExitCode::success;
  if (json) {
    print_json();
  } else if (names) {
    for (const LevelInfo& level : level_table()) std::cout << level.name << '\n';
  } else {
    print_text(verbose);
  }
  return ExitCode::success;
}

const Registration kLevelsCommand({"levels", "list the levels and their other names", run_levels});

}  // namespace
}  // namespace isoproof
