#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <iostream>

#include "frontend/commands/compare_output.h"
#include "frontend/commands/options.h"
#include "research/compare/theorems.h"
#include "support/thread_pool.h"

namespace isoproof {
namespace {

struct BoundFlag {
  const char* name;
  std::size_t Bounds::*bound;
  const char* help;
};

constexpr std::array<BoundFlag, 8> kBoundFlags{{
    {"transactions", &Bounds::transactions, "transactions in a history (5; 4 if both use times)"},
    {"operations", &Bounds::operations,
     "operations in a history (8; 7 if a level uses sessions; 6 if one uses times)"},
    {"length", &Bounds::length, "operations in a transaction (4)"},
    {"keys", &Bounds::keys, "keys (3)"},
    {"sessions", &Bounds::sessions, "sessions (as many as transactions)"},
    {"list-operations", &Bounds::list_operations, "operations in a history with lists (5)"},
    {"irregular-operations", &Bounds::irregular_operations,
     "operations in a history with aborts, unknown outcomes, repeated values, impossible reads or "
     "a register used again after a write (4)"},
    {"scan-operations", &Bounds::scan_operations,
     "operations in a history with scans, for repeatable-read and cursor-stability (5)"},
}};

struct CompareRequest {
  std::string first, second;
  bool json = false;
  bool single_execution = false;
  bool theorems = false;
  bool lattice = false;
  bool lists = false;
  bool overlap = false;
  bool no_pruning = false;
  std::vector<std::pair<std::size_t Bounds::*, std::size_t>> given_bounds;
  std::optional<double> timeout;
  std::uint64_t threads = 0;

  bool gives(std::size_t Bounds::*bound) const {
    return std::ranges::any_of(given_bounds,
                               [&](const auto& given) { return given.first == bound; });
  }

  // A bound that was not given makes room for those that were.
  Bounds applied_to(Bounds bounds) const {
    for (const auto& [bound, value] : given_bounds) bounds.*bound = value;
    if (!gives(&Bounds::transactions) && gives(&Bounds::sessions)) {
      bounds.transactions = std::max(bounds.transactions, bounds.sessions);
    }
    if (!gives(&Bounds::operations)) {
      bounds.operations =
          std::max({bounds.operations, bounds.transactions + 1, bounds.length,
                    bounds.list_operations, bounds.irregular_operations, bounds.scan_operations});
    }
    if (lists && !gives(&Bounds::list_operations)) bounds.list_operations = bounds.operations;
    bounds.overlapping_sessions = overlap;
    bounds.prune = !no_pruning;
    bounds.validate();
    return bounds.tightened();
  }
};

// Says on a terminal how far the search is, and takes the line back at the end.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { show(""); }

  SearchOptions options(const Deadline& deadline) const {
    return {deadline, [this](std::size_t transactions, std::size_t operations) {
              show(fmt::format("searching {} with {}", counted(transactions, "transaction"),
                               counted(operations, "operation")));
            }};
  }

 private:
  void show(std::string_view text) const {
    if (is_shown_) std::cerr << "\r\x1b[K" << text << std::flush;
  }
  bool is_shown_ = Terminal::of(STDERR_FILENO).is_interactive;
};

// Overlapping sessions are left out unless asked for, but the user should hear if a small history
// with one would change the answer.
bool overlap_matters(const Guarantee& first, const Guarantee& second, const Comparison& result,
                     const Deadline& deadline) {
  if (result.bounds.overlapping_sessions || !result.stopped.empty()) return false;
  if (!first.needs_real_time() && !second.needs_real_time()) return false;
  Bounds small = result.bounds;
  small.operations = std::min<std::size_t>(small.operations, 4);
  small.overlapping_sessions = true;
  const Comparison other = compare_guarantees(first, second, small, {deadline});
  return (other.only_first && !result.only_first) || (other.only_second && !result.only_second);
}

ExitCode compare_pair(const CompareRequest& request, const Deadline& deadline) {
  Guarantee first = parse_guarantee(request.first);
  Guarantee second = parse_guarantee(request.second);
  first.single_execution = second.single_execution = request.single_execution;
  const Bounds bounds = request.applied_to(Bounds::default_for(first, second));
  const Comparison result =
      compare_guarantees(first, second, bounds, ProgressLine().options(deadline));
  std::cout << (request.json ? comparison_json(first, second, result)
                             : comparison_text(first, second, result, Terminal::of(STDOUT_FILENO)));
  if (!request.json && overlap_matters(first, second, result, deadline)) {
    std::cout
        << "\nThe answer changes if a session's transactions may overlap in time: try --overlap.\n";
  }
  return result.stopped.empty() ? ExitCode::success : ExitCode::undecided;
}

ExitCode check_theorems(const CompareRequest& request, const Deadline& deadline) {
  ExitCode code = ExitCode::success;
  const Terminal terminal = Terminal::of(STDOUT_FILENO);
  for (std::size_t i = 0; i < kTheorems.size(); ++i) {
    const Guarantee first = parse_guarantee(kTheorems[i].first);
    const Guarantee second = parse_guarantee(kTheorems[i].second);
    const Comparison result =
        compare_guarantees(first, second, request.applied_to(theorem_bounds(first, second)),
                           ProgressLine().options(deadline));
    if (result.only_first || result.only_second) code = ExitCode::violated;
    if (!result.stopped.empty() && code == ExitCode::success) code = ExitCode::undecided;
    std::cout << (request.json ? comparison_json(first, second, result)
                               : theorem_text(i + 1, first, second, result, terminal))
              << std::flush;
  }
  return code;
}

ExitCode draw_lattice(const CompareRequest& request, const Deadline& deadline) {
  const Bounds bounds =
      request.applied_to({.operations = 7, .scan_operations = Bounds::kScanOperations});
  const Lattice lattice(standard_levels(), bounds, ProgressLine().options(deadline));
  std::cout << (request.json ? lattice_json(lattice, bounds) : lattice_markdown(lattice, bounds));
  return ExitCode::success;
}

void declare(Options& options, CompareRequest& request) {
  options.optional_operand("A", request.first);
  options.optional_operand("B", request.second);
  options.flag("json", request.json, "print JSON, one line for each comparison");
  options.flag("single-execution", request.single_execution,
               "ask of A and B one execution that serves all sessions");
  options.flag("theorems", request.theorems,
               "check the paper's seven theorems, at larger bounds; exits 1 if one fails");
  options.flag("lattice", request.lattice, "order all 26 levels, and print that as Markdown");
  options.timeout(request.timeout, "give up after this long, and exit 3");
  options.threads(request.threads);
  options.heading("Bounds");
  for (const BoundFlag& flag : kBoundFlags) {
    const auto take = [&request, bound = flag.bound](const std::string& text) {
      request.given_bounds.emplace_back(bound, parse_count(text));
    };
    options.value(flag.name, "N", take, flag.help);
  }
  options.flag("lists", request.lists, "search lists as far as registers");
  options.flag("overlap", request.overlap, "let a session's transactions overlap in time");
  options.flag("no-pruning", request.no_pruning,
               "also decide the histories that cannot be the smallest; slower, same answers");
}

ExitCode run_compare(const Arguments& arguments, const Deadline& interruption) {
  Options options(
      "compare A B [options]",
      "Says whether A is stronger than B, weaker, equivalent or incomparable, and prints "
      "the smallest history that each allows and the other forbids. A and B are levels, "
      "combinations or classical definitions. The search covers every history within "
      "the bounds, and each further operation makes it five to ten times longer.",
      "Examples:\n"
      "  isoproof compare serializable snapshot-isolation\n"
      "  isoproof compare psi adya:PL-2+ --operations 9\n"
      "  isoproof compare read-my-writes monotonic-writes --list-operations 0\n");
  CompareRequest request;
  declare(options, request);
  if (!options.parse(arguments)) return ExitCode::success;
  const bool has_pair = !request.first.empty() || !request.second.empty();
  if (int{has_pair} + int{request.theorems} + int{request.lattice} != 1 ||
      (has_pair && request.second.empty())) {
    options.refuse("give two levels, or --theorems, or --lattice");
  }
  if (request.single_execution && !has_pair) options.refuse("--single-execution needs two levels");
  const Deadline deadline = interruption.within(request.timeout);
  const ThreadPool pool(request.threads);
  if (request.theorems) return check_theorems(request, deadline);
  return request.lattice ? draw_lattice(request, deadline) : compare_pair(request, deadline);
}

const Registration kCompareCommand(
    {"compare", "say which of two levels is stronger, with the smallest history that shows it",
     run_compare});

}  // namespace
}  // namespace isoproof
